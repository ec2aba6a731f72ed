import { describe, expect, test } from "vitest";
import { Total } from "../../src/capture/totals.ts";
import { atmRig } from "../support/atm-rig.ts";
import { frame, indexOf, station } from "../support/captures.ts";
import { frameOf } from "../support/hand-fed-source.ts";
import { IP, ipFrame, ipIndex } from "../support/ip.ts";
import { rig } from "../support/rig.ts";

const NOT_AVAILABLE = 1;
const POSITIVE = 2;

/** Watches a variable with a delta alarm, an HC alarm and a user history, all of which read it every 10 s. */
async function watch({ setRow, set, get, walk, dataClock }, Variable) {
  await setRow("event", 1, { Type: "log", Status: "valid" });
  const common = { Variable, Interval: 20, SampleType: "deltaValue", RisingEventIndex: 1, FallingEventIndex: 1 };
  await setRow("alarm", 1, { ...common, RisingThreshold: 1000, FallingThreshold: -1, Status: "valid" });
  await setRow("hcAlarm", 1, {
    ...common,
    RisingThreshAbsValueLo: 1000,
    FallingThreshAbsValueLo: 1,
    FallingThresholdValStatus: "valueNegative",
    Status: "createAndGo",
  });
  const history = {
    "usrHistoryControlObjects.1": 1,
    "usrHistoryControlInterval.1": 10,
    "usrHistoryObjectVariable.1.1": Variable,
    "usrHistoryObjectSampleType.1.1": "deltaValue",
    "usrHistoryControlStatus.1": "createAndGo",
  };
  expect(await set(history)).toBe("NoError");
  await dataClock.advanceTo(0);
  /** Goes on to the next reading. Gives both alarms' values, and the history's newest. */
  const next = async () => {
    await dataClock.advanceTo(dataClock.now() + 10_000);
    const newest = async (column) => Object.values(await walk(column)).at(-1);
    const signed = (status, value) =>
      status === NOT_AVAILABLE ? undefined : Number(value) * (status === POSITIVE ? 1 : -1);
    return [
      await get("alarmValue.1"),
      signed(await get("hcAlarmValueStatus.1"), await get("hcAlarmAbsValue.1")),
      signed(await newest("usrHistoryValStatus"), await newest("usrHistoryAbsValue")),
    ];
  };
  return next;
}

/** `count` adds to the variable. Three come in each period, and `restart` happens in the third. */
async function expectGap(probe, variable, count, restart) {
  await count(50);
  const next = await watch(probe, variable);
  const seen = [];
  for (let period = 1; period <= 5; period++) {
    if (period === 3) await restart();
    await count(3);
    seen.push(await next());
  }
  expect(seen).toEqual([
    [0, undefined, 3],
    [6, 6, 3],
    [0, undefined, undefined],
    [0, undefined, 3],
    [6, 6, 3],
  ]);
  expect(await probe.walk("logDescription")).toEqual({});
}

const toggle = (probe, status) => async () => {
  // 1 is active and valid; 2 is RowStatus's notInService, and 3 EntryStatus's underCreation.
  const paused = /^(etherStats|hostControl|matrixControl|channel)/.test(status) ? 3 : 2;
  for (const value of [paused, 1]) expect(await probe.set({ [status]: value })).toBe("NoError");
};

const COLLECT = ["stats", "hosts", "matrix", "protocols", "ip-hosts", "ip-matrix", "vlans", "dscp"];
const TAGGED = ipFrame({ tags: [{ tci: 7 }] });

describe("a delta has a gap, and no false change,", () => {
  test.each([
    ["etherStatsPkts.1", "etherStatsStatus.1"],
    ["etherStatsHighCapacityPkts.1", "etherStatsStatus.1"],
    ["mediaIndependentInPkts.1", "mediaIndependentStatus.1"],
    [`hostOutPkts.1.${indexOf(1)}`, "hostControlStatus.1"],
    ["hostTimeOutPkts.1.1", "hostControlStatus.1"],
    [`matrixSDPkts.1.${indexOf(1)}.${indexOf(2)}`, "matrixControlStatus.1"],
    [`protocolDistStatsPkts.1.${IP}`, "protocolDistControlStatus.1"],
    [`nlHostOutPkts.1.0.${ipIndex(4, 1)}`, "hlHostControlStatus.1"],
    [`nlMatrixSDHighCapacityPkts.1.0.${ipIndex(4, 1, 2)}`, "hlMatrixControlStatus.1"],
    ["smonVlanIdStatsTotalPkts.1.7", "smonVlanStatsControlStatus.1"],
    ["dsmonStatsInPkts.1.0", "dsmonStatsControlStatus.1"],
    ["dsmonStatsInHCPkts.1.0", "dsmonAggControlLocked.0"],
    ["channelMatches.1", "channelStatus.1"],
  ])("when %s is restarted through %s", async (variable, status) => {
    const probe = await rig({ collect: COLLECT, maxRows: 100 });
    await probe.setRow("channel", 1, { IfIndex: 1, AcceptType: "acceptFailed", Status: "valid" });
    await expectGap(probe, variable, (count) => probe.feed(Array(count).fill(TAGGED)), toggle(probe, status));
  });

  test.each(["atmStatsControlStatus.1", "portSelGrpStatus.1", "atmRmonDataCollectMode.0"])(
    "when ATM statistics are restarted through %s",
    async (status) => {
      const probe = await atmRig();
      const count = (cells) => probe.data(100, cells);
      await expectGap(probe, "atmStatsCells.1.2", count, toggle(probe, status));
    },
  );

  test.each([
    `hostOutPkts.1.${indexOf(1)}`,
    `matrixSDPkts.1.${indexOf(1)}.${indexOf(2)}`,
    `nlHostOutPkts.1.0.${ipIndex(4, 1)}`,
  ])("when the row of %s is evicted and learned again", async (variable) => {
    const probe = await rig({ collect: COLLECT, maxRows: 100 });
    const flood = async () => {
      probe.feed(Array.from({ length: 3000 }, (_, i) => ipFrame({ from: 10 + i, source: station(10 + i) })));
      expect(await probe.get(variable)).toBe("NoSuchInstance");
    };
    await expectGap(probe, variable, (count) => probe.feed(Array(count).fill(TAGGED)), flood);
  });

  test("when the new counter has already passed the old one", async () => {
    const probe = await rig();
    probe.feed([frame(1, 2)]);
    const next = await watch(probe, "etherStatsPkts.1");
    await toggle(probe, "etherStatsStatus.1")();
    probe.feed(Array(5).fill(frame(1, 2)));
    expect(await next()).toEqual([0, undefined, undefined]);
  });
});

describe("a delta goes on", () => {
  test("across a wrap, and a SET that leaves the row active", async () => {
    const probe = await rig();
    const add = (octets) => {
      probe.sources[0].output.tally[Total.Octets] += octets;
      probe.feed([]);
    };
    add(2 ** 32 - 100);
    const next = await watch(probe, "etherStatsOctets.1");
    await next();
    await probe.setRow("etherStats", 1, { Owner: "other", Status: "valid" });
    add(300);
    expect(await next()).toEqual([300, 300, 300]);
  });

  test("across the wrap of a ZeroBasedCounter32, which is a Gauge32 on the wire", async () => {
    const probe = await rig({ collect: ["protocols"] });
    // With its FCS, each counts as 2^16 octets.
    const add = (count) => probe.feed(Array(count).fill(frameOf(ipFrame(), { length: 2 ** 16 - 4 })));
    add(2 ** 16 - 1);
    const next = await watch(probe, `protocolDistStatsOctets.1.${IP}`);
    await next();
    add(2);
    expect(await probe.get(`protocolDistStatsOctets.1.${IP}`)).toBe(2 ** 16);
    expect(await next()).toEqual([2 ** 17, 2 ** 17, 2 ** 17]);
  });
});
