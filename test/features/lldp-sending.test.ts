import { expect, test } from "vitest";
import { station } from "../support/captures.ts";
import { END, lldp, mandatory, tlv } from "../support/lldp.ts";
import { rig } from "../support/rig.ts";

const STATUS = "lldpPortConfigAdminStatus.1";

async function port({ kind = "live", ...options } = {}) {
  const probe = await rig({ collect: [], link: { address: station(7) }, ...options });
  const [source] = probe.sources;
  source.kind = kind;
  await probe.features.start();
  /** Gives the frames that were sent meanwhile. */
  const during = async (seconds) => {
    await probe.protocolClock.advanceTo(probe.protocolClock.now() + 1000 * seconds);
    return source.sent.splice(0);
  };
  return { ...probe, source, during };
}

const ours = (ttl, ...optional) =>
  lldp([...mandatory(7, { port: "source1", ttl }), ...optional, END], { source: station(7) });

test("a port is silent until told otherwise, and a file always", async () => {
  const [live, file] = [await port(), await port({ kind: "file" })];
  expect([await live.get(STATUS), await file.set({ [STATUS]: "txAndRx" })]).toEqual([2, "NoError"]);
  for (const { features, during } of [live, file]) {
    expect(await during(100)).toEqual([]);
    await features.stop();
    expect(await during(0)).toEqual([]);
  }
});

test("frames follow the interval and the multiplier, and end with a shutdown", async () => {
  const { set, get, during, features } = await port();
  await set({ [STATUS]: "txOnly", "lldpMessageTxInterval.0": 10, "lldpMessageTxHoldMultiplier.0": 3 });
  expect(await during(25)).toEqual([ours(30), ours(30), ours(30)]);
  await set({ "lldpMessageTxInterval.0": 32_768 });
  expect(await during(60)).toEqual([ours(65_535)]);
  await features.stop();
  expect([await during(60), await get("lldpStatsTxPortFramesTotal.1")]).toEqual([[ours(0)], 5]);
});

test("the chosen TLVs are sent, and a change is announced after lldpTxDelay", async () => {
  const { set, during } = await port();
  await set({
    [STATUS]: "txAndRx",
    "sysName.0": "probe",
    "lldpTxDelay.0": 5,
    "lldpPortConfigTLVsTxEnable.1": { tag: 4, value: Buffer.of(0xd0) },
    "lldpConfigManAddrPortsTxEnable.1.4.127.0.0.1": [0x80],
  });
  const address = tlv(8, [5, 1, 127, 0, 0, 1], [1, 0, 0, 0, 0], [0]);
  const named = (name) => ours(120, tlv(4, "source1"), tlv(5, name), tlv(7, [0, 0x80, 0, 0x80]), address);
  expect(await during(1)).toEqual([named("probe")]);
  await set({ "sysName.0": "renamed" });
  expect([await during(4), await during(1)]).toEqual([[], [named("renamed")]]);
});

test("a port that stops sending says so, and waits lldpReinitDelay before it starts again", async () => {
  const { set, during } = await port();
  await set({ [STATUS]: "txAndRx", "lldpReinitDelay.0": 5 });
  await during(1);
  await set({ [STATUS]: "disabled" });
  await set({ [STATUS]: "txAndRx" });
  expect([await during(4.5), await during(1)]).toEqual([[ours(0)], [ours(120)]]);
});

test("a port that cannot send is reported once and tried again", async () => {
  const warnings = [];
  const { set, get, during, source } = await port({ warn: (message) => warnings.push(message) });
  const { send } = source;
  source.send = () => {
    throw new Error("no buffer space");
  };
  await set({ [STATUS]: "txAndRx" });
  await during(3);
  source.send = send;
  expect(await during(2)).toEqual([ours(120)]);
  expect([warnings, await get("rmonProbeLldpFailedFrames.0")]).toEqual([
    ["cannot send LLDP on source1: no buffer space"],
    2,
  ]);
});

test("a port's own frame that the mirror brings back is no neighbour", async () => {
  const { feed, get } = await port();
  feed([ours(120)]);
  expect([await get("lldpStatsRemTablesInserts.0"), await get("lldpStatsRxPortFramesDiscardedTotal.1")]).toEqual([
    0, 1,
  ]);
});

test("nothing is sent while the link is down, and a link that comes up need not wait for the interval", async () => {
  const { set, during, source } = await port();
  await set({ [STATUS]: "txAndRx", "lldpMessageTxInterval.0": 1000 });
  await during(1);
  source.setLinkStatus("down");
  expect(await during(10)).toEqual([]);
  source.setLinkStatus("up");
  expect(await during(1)).toEqual([ours(4000)]);
});
