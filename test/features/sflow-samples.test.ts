import fc from "fast-check";
import { expect, test } from "vitest";
import { FrameFlag } from "../../src/capture/frame.ts";
import { BROADCAST, mac, withFcs } from "../../src/codec/frame-builder.ts";
import { NO_SFLOW } from "../../src/features/sflow/sflow-settings.ts";
import { frame } from "../support/captures.ts";
import { frameOf } from "../support/hand-fed-source.ts";
import { rig } from "../support/rig.ts";
import { collector, onPort, onVlan } from "../support/sflow.ts";

/** A probe with one permanent receiver. With neither a rate nor an interval, its own rows send nothing. */
async function exporting(settings = {}, options = {}) {
  const far = await collector();
  const sflow = { ...NO_SFLOW, collectors: [far.endpoint], rate: 0, intervalSeconds: 0, ...settings };
  const probe = await rig({ sflow, collect: [], ...options });
  await probe.features.start();
  const wait = async (ms) => {
    await probe.protocolClock.advanceTo(probe.protocolClock.now() + ms);
    await far.drain();
  };
  const sample = (index, rate) => probe.setRow("sFlowFs", index, { Receiver: 1, PacketSamplingRate: rate });
  const poll = (index, interval) => probe.setRow("sFlowCp", index, { Receiver: 1, Interval: interval });
  return { ...probe, ...far, wait, sample, poll };
}

const upTo = (count) => Array.from({ length: count }, (_, i) => i + 1);

test("a sample has the frame's true length, its octets without the FCS, its port and its VLAN", async () => {
  const { sources, flows, wait } = await exporting({ rate: 1 }, { sourceCount: 2, rules: { fcs: "auto" } });
  const tagged = frame(1, 2, 300, [{ tpid: 0x88a8, tci: 0xa00a }, { tci: 7 }]);
  sources[1].feed([
    frame(1, 2, 42),
    frameOf(withFcs(frame(1, 2, 61)), { flags: FrameFlag.MayHaveFcs | FrameFlag.DeclaresFcs }),
    frameOf(frame(1, 2, 50), { length: 1000 }),
    tagged,
  ]);
  await wait(1000);
  const common = { source: 2, input: 2, rate: 1, protocol: 1, drops: 0 };
  expect(flows()).toMatchObject([
    { ...common, sequence: 1, pool: 1, length: 64, stripped: 22, header: frame(1, 2, 42) },
    { ...common, sequence: 2, pool: 2, length: 65, stripped: 4, header: frame(1, 2, 61) },
    { ...common, sequence: 3, pool: 3, length: 1004, stripped: 4, header: frame(1, 2, 50) },
    { ...common, length: 304, stripped: 4, header: tagged.subarray(0, 128), vlan: 10, priority: 5 },
  ]);
});

test("datagrams are filled up to their size, are numbered, and leave within a second", async () => {
  const settings = fc.record({
    datagramSize: fc.integer({ min: 256, max: 2000 }),
    headerSize: fc.integer({ min: 14, max: 1024 }),
    agentAddress: fc.constantFrom("192.0.2.5", "2001:db8::5"),
  });
  const lengths = fc.array(fc.integer({ min: 60, max: 700 }), { minLength: 10, maxLength: 40 });
  const run = async (given, sizes) => {
    const { feed, datagrams, flows, wait } = await exporting({ ...given, rate: 1 });
    feed(sizes.map((size) => frame(1, 2, size)));
    await wait(1000);
    expect(flows().map(({ length }) => length - 4)).toEqual(sizes);
    expect(datagrams.map(({ sequence }) => sequence)).toEqual(upTo(datagrams.length));
    for (const [i, { size }] of datagrams.entries()) {
      expect(size).toBeLessThanOrEqual(given.datagramSize);
      const next = datagrams[i + 1]?.samples[0];
      if (next) expect(size + 64 + ((next.header.length + 3) & ~3)).toBeGreaterThan(given.datagramSize);
    }
  };
  await fc.assert(fc.asyncProperty(settings, lengths, run), { numRuns: 12 });
});

test("the pool counts every frame, through a change of rate", async () => {
  const { feed, sample, flows, wait } = await exporting({ rate: 50 });
  const numbered = (first) => upTo(1000).map((i) => frame(first + i, 0));
  feed(numbered(0));
  await sample(onPort(1), 20);
  feed(numbered(1000));
  await wait(1000);
  expect(flows().length).toBeGreaterThan(40);
  for (const { header, pool, rate } of flows()) {
    expect([header.readUInt16BE(10), rate]).toEqual([pool, pool <= 1000 ? 50 : 20]);
  }
});

test("port 0 and a VLAN have one sequence and one pool for all sources", async () => {
  const { sources, sample, flows, wait } = await exporting({}, { sourceCount: 2 });
  await sample(onPort(0), 1);
  await sample(onVlan(7), 1);
  for (const source of sources)
    source.feed([frame(1, 2), frame(1, 2, 64, [{ tci: 0x2007 }]), frame(1, 2, 64, [{ tci: 8 }])]);
  await wait(1000);
  const of = (id) =>
    flows().flatMap(({ source, sequence, pool, input }) => (source === id ? [[sequence, pool, input]] : []));
  expect(of(0)).toEqual(upTo(6).map((n) => [n, n, n <= 3 ? 1 : 2]));
  expect(of(0x0100_0007)).toEqual(upTo(2).map((n) => [n, n, n]));
});

test("samplers of one source are independent, and a released one stops", async () => {
  const { feed, setRow, flows, wait } = await exporting({ rate: 10 });
  const other = await collector();
  await setRow("sFlowRcvr", 2, { Owner: "nms", Timeout: 5, Address: [127, 0, 0, 1], Port: other.endpoint.port });
  await setRow("sFlowFs", onPort(1, 2), { Receiver: 2, PacketSamplingRate: 10, MaximumHeaderSize: 20 });
  const frames = Array(1000).fill(frame(1, 2));
  feed(frames);
  await wait(5000);
  feed(frames);
  await wait(1000);
  await other.drain();
  const [ours, theirs] = [flows(), other.flows()].map((samples) => samples.map(({ pool }) => pool));
  expect([flows()[0].header.length, other.flows()[0].header.length]).toEqual([60, 20]);
  expect(theirs.filter((pool) => ours.includes(pool)).length).toBeLessThan(theirs.length / 3);
  expect([ours.at(-1) > 1000, theirs.at(-1) > 1000]).toEqual([true, false]);
});

test("samples that find the ring full are reported as drops, and stay in the pool", async () => {
  const { feed, sources, flows, wait, get } = await exporting({ rate: 1 });
  const { eventRing } = sources[0].output;
  for (let words = 1 << 16; words >= 2; words /= 2) {
    while (eventRing.reserve(words, 0) >= 0) eventRing.commit(99, words);
  }
  feed(Array(3).fill(frame(1, 2)));
  feed([frame(1, 2)]);
  await wait(1000);
  expect(flows()).toMatchObject([{ sequence: 1, pool: 4, drops: 3 }]);
  expect(await get("rmonProbeSflowDroppedSamples.0")).toBe(3);
});

test("counters come at their interval, and once more at the stop", async () => {
  const options = { link: { bitsPerSecond: 1e10 }, sourceCount: 2 };
  const { feed, poll, counters, wait, features, drain } = await exporting({}, options);
  await poll(onPort(0), 10);
  const damaged = frameOf(frame(1, 2), { flags: FrameFlag.Damaged });
  feed([frame(1, 2), frame(1, 2, 2000), frame(1, BROADCAST), frame(1, mac("01:00:5e:00:00:01")), damaged]);
  await wait(21_000);
  expect(counters().map(({ ifIndex, sequence }) => `${ifIndex}:${sequence}`)).toEqual([
    "1:1",
    "2:1",
    "1:2",
    "2:2",
    "1:3",
    "2:3",
  ]);
  const port = { source: 1, type: 6, speed64: 1e10, status: 3, octets64: 4 * 64 + 2004 };
  expect(counters()[0]).toMatchObject({
    ...port,
    unicast: 2,
    multicast: 1,
    broadcast: 1,
    errors: 1,
    fcs: 1,
  });
  feed([frame(1, 2)]);
  await features.stop();
  await drain();
  expect(counters().at(-2)).toMatchObject({ ifIndex: 1, unicast: 3 });
});

test.each([
  [false, 0],
  [true, 1],
])("a jumbo frame is too long for sFlow only if it is for dot3Stats (strict: %s)", async (strictLengths, tooLong) => {
  const { feed, poll, counters, wait, get } = await exporting({}, { strictLengths, rules: { strictLengths } });
  await poll(onPort(1, 2), 10);
  feed([frame(1, 2, 2000)]);
  await wait(1000);
  expect(counters()[0]).toMatchObject({ tooLong, errors: tooLong });
  expect(await get("dot3StatsFrameTooLongs.1")).toBe(tooLong);
});

test("a VLAN's poller sends the VLAN's counts on all sources", async () => {
  const { sources, poll, counters, wait } = await exporting({}, { sourceCount: 2 });
  await poll(onVlan(7), 10);
  const on = (tci, to) => frame(1, to, 96, [{ tci }]);
  sources[0].feed([on(7, 2), on(7, BROADCAST), on(8, 2), frame(1, 2)]);
  sources[1].feed([on(7, 2), on(7, mac("ff:ff:ff:ff:00:ff"))]);
  await wait(1000);
  expect(counters()).toMatchObject([
    { source: 0x0100_0007, vlan: 7, octets64: 400, unicast: 2, multicast: 1, broadcast: 1 },
  ]);
});

test("a pipe that turns out to be an ATM link is no longer reported as an Ethernet port", async () => {
  const { sources, counters, wait } = await exporting({ intervalSeconds: 5 }, { sourceCount: 2 });
  sources[0].medium = "atm";
  await wait(1000);
  expect(counters().map(({ ifIndex }) => ifIndex)).toEqual([2]);
});
