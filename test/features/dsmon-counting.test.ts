import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { FrameFlag } from "../../src/capture/frame.ts";
import { Layers } from "../../src/codec/layers.ts";
import { RecordFlag } from "../../src/engine/records.ts";
import { dscpAnalyser } from "../../src/features/dsmon/dscp-analyser.ts";
import { DscpCounts } from "../../src/features/dsmon/dscp-collection.ts";
import { Metrics } from "../../src/outputs/metrics/exposition.ts";
import { frame } from "../support/captures.ts";
import { CARRIERS, counted, marked } from "../support/dscp.ts";
import { frameOf } from "../support/hand-fed-source.ts";
import { parseMetrics } from "../support/prometheus.ts";
import { rig } from "../support/rig.ts";
import { webRig } from "../support/web.ts";
import { inGre } from "../support/wrapped.ts";

const dscpRig = (options = {}) => rig({ collect: ["dscp"], ...options });
const ALL = Array.from({ length: 64 }, (_, dscp) => dscp);

describe("dsmonStatsTable", () => {
  test("has 64 groups at zero for each Ethernet source, without a SET", async () => {
    const { walk } = await dscpRig({ sourceCount: 2, atmCount: 1 });
    expect(await walk("dsmonStatsControlDataSource")).toEqual({ 1: "ifIndex.1", 2: "ifIndex.2" });
    expect(await walk("dsmonStatsControlDroppedFrames")).toEqual({ 1: 0, 2: 0 });
    expect(await walk("dsmonAggGroupIndex")).toEqual(Object.fromEntries(ALL.map((dscp) => [`1.${dscp}`, dscp])));
    const zeros = [1, 2].flatMap((row) => ALL.map((dscp) => [`${row}.${dscp}`, 0]));
    expect(Object.entries(await walk("dsmonStatsInPkts"))).toEqual(zeros);
  });

  test.each(Object.keys(CARRIERS))("counts IPv4 and IPv6 in %s, with the whole frame's length", async (carrier) => {
    const { feed, walk } = await dscpRig();
    const [four, six] = [marked(46, { carrier }), marked(10, { carrier, version: 6 })];
    feed([four, six, six]);
    expect(counted(await walk("dsmonStatsInOctets"))).toEqual({ "1.46": four.length + 4, "1.10": 2 * six.length + 8 });
  });

  test("leaves out bad frames, other protocols, broken IP headers and the inside of a tunnel", async () => {
    const { feed, walk } = await dscpRig();
    const wrongVersion = marked(9).fill(0x55, 14, 15);
    const damaged = frameOf(marked(8), { flags: FrameFlag.Damaged });
    feed([marked(46), frame(1, 2), damaged, wrongVersion, inGre("0000 0800", marked(7).subarray(14))]);
    expect(counted(await walk("dsmonStatsInPkts"))).toEqual({ "1.0": 1, "1.46": 1 });
  });

  test("counts a frame that was cut before its IP addresses, and none that was cut before its DS field", async () => {
    const { feed, walk } = await dscpRig();
    const cut = (dscp, version, size) => frameOf(marked(dscp, { version }).subarray(0, size), { length: 996 });
    feed([cut(1, 4, 24), cut(2, 6, 24), cut(3, 4, 15), cut(4, 6, 15)]);
    expect(counted(await walk("dsmonStatsInOctets"))).toEqual({ "1.1": 1000, "1.2": 1000 });
  });

  test("a group wraps at 2^32 although none of its DSCPs has, and nothing counts as outbound", async () => {
    const { feed, get, set } = await dscpRig();
    await set({ "dsmonAggControlLocked.0": "false" });
    await set({ "dsmonAggGroupIndex.1.47": 46, "dsmonAggControlLocked.0": "true" });
    const large = (dscp) => Array(50).fill(frameOf(marked(dscp), { length: 50_000_000 - 4 }));
    feed([...large(46), ...large(47)]);
    const read = (way) =>
      Promise.all(
        ["Pkts", "OvflPkts", "HCPkts", "Octets", "OvflOctets", "HCOctets"].map((of) =>
          get(`dsmonStats${way}${of}.1.46`),
        ),
      );
    expect(await read("In")).toEqual([100, 0, 100n, 5e9 - 2 ** 32, 1, 5_000_000_000n]);
    expect(await read("Out")).toEqual([0, 0, 0n, 0, 0, 0n]);
  });

  test("is what a simple model gives, whatever the frames and the profile", async () => {
    const fields = fc.record({
      version: fc.constantFrom(4, 6),
      ecn: fc.nat(3),
      size: fc.nat(1400),
      carrier: fc.constantFrom(...Object.keys(CARRIERS)),
    });
    const round = fc.record({
      moves: fc.array(fc.tuple(fc.nat(63), fc.nat(63)), { maxLength: 20 }),
      sent: fc.array(fc.tuple(fc.nat(63), fields), { maxLength: 200, size: "max" }),
    });
    const { feed, set, setRow, walk } = await dscpRig();
    await set({ "dsmonAggControlLocked.0": "false" });
    await setRow("dsmonAggControl", 2, { Status: "createAndGo" });
    await setRow("dsmonStatsControl", 2, { DataSource: 1, AggProfile: 2, Status: "createAndGo" });
    const profiles = { 1: ALL, 2: ALL.map(() => 0) };
    const check = async ({ moves, sent }) => {
      await set({ "dsmonAggControlLocked.0": "false" });
      for (const [dscp, group] of moves) {
        await set({ [`dsmonAggGroupIndex.2.${dscp}`]: group });
        profiles[2][dscp] = group;
      }
      await set({ "dsmonAggControlLocked.0": "true" });
      const frames = sent.map(([dscp, each]) => [dscp, marked(dscp, each)]);
      feed(frames.map(([, bytes]) => bytes));
      const [packets, octets] = [{}, {}];
      for (const [row, groups] of Object.entries(profiles)) {
        for (const group of groups) [packets[`${row}.${group}`], octets[`${row}.${group}`]] = [0, 0n];
        for (const [dscp, bytes] of frames) {
          packets[`${row}.${groups[dscp]}`]++;
          octets[`${row}.${groups[dscp]}`] += BigInt(Math.max(bytes.length, 60) + 4);
        }
      }
      expect([await walk("dsmonStatsInPkts"), await walk("dsmonStatsInHCOctets")]).toEqual([packets, octets]);
    };
    await fc.assert(fc.asyncProperty(round, check), { numRuns: 15 });
  });
});

test("capture workers write apart and are summed, and a restarted one goes on from its counts", () => {
  const counts = new DscpCounts(3);
  const countInNewWorker = (shard, length) => {
    const [layers, one] = [new Layers(), frameOf(marked(46))];
    layers.decode(one.bytes, one.start, one.captured, one.length);
    const analyser = dscpAnalyser.create(structuredClone(counts.config), { shard, classifier: { layers } });
    analyser.onFrame(one, length, 0, RecordFlag.Good);
  };
  const isWritten = () => counts.config.shards.map((buffer) => new Uint8Array(buffer).some(Boolean));
  countInNewWorker(0, 100);
  countInNewWorker(2, 200);
  countInNewWorker(2, 400);
  expect([counts.frames([46]), counts.octets([46]), isWritten()]).toEqual([3n, 700n, [true, false, true]]);
});

describe("the dataset", () => {
  test("has the names of IANA's registry", async () => {
    const { feed, api } = await webRig();
    feed(ALL.map((dscp) => marked(dscp)));
    const { rows } = await api("sources/1/dscp?sort=dscp&limit=64");
    expect(rows.map(({ dscp }) => dscp)).toEqual(ALL);
    expect(rows.flatMap(({ dscp, name }) => (name ? `${dscp}:${name}` : [])).join(" ")).toBe(
      "0:CS0 1:LE 8:CS1 10:AF11 12:AF12 14:AF13 16:CS2 18:AF21 20:AF22 22:AF23 24:CS3 26:AF31 28:AF32 30:AF33 " +
        "32:CS4 34:AF41 36:AF42 38:AF43 40:CS5 44:VOICE-ADMIT 46:EF 48:CS6 56:CS7",
    );
  });

  test("lists the DSCPs that were seen since the last locking, whatever their groups", async () => {
    const { feed, api, set } = await webRig();
    feed([marked(48)]);
    await set({ "dsmonAggControlLocked.0": "false" });
    expect((await api("sources/1/dscp")).rows).toEqual([]);
    await set({ "dsmonAggGroupIndex.1.34": 46, "dsmonAggControlLocked.0": "true" });
    feed([marked(34), marked(46), marked(46), frame(1, 2)]);
    const rows = [
      { dscp: 46, name: "EF", frames: 2, octets: 128 },
      { dscp: 34, name: "AF41", frames: 1, octets: 64 },
    ];
    expect(await api("sources/1/dscp")).toMatchObject({ rows, sourceOctets: 256 });
    expect((await api("sources/1/dscp?search=af")).rows).toEqual([rows[1]]);
  });

  test("gives series that count a source once, however many control rows it has", async () => {
    const { feed, features, setRow } = await dscpRig();
    await setRow("dsmonStatsControl", 9, { DataSource: 1, AggProfile: 1, Status: "createAndGo" });
    feed([marked(46), marked(46), marked(5)]);
    const { by } = parseMetrics(await new Metrics(features, { metricsTop: 20, metricsLimit: 100 }).render());
    expect(by("rmon_dscp_frames_total", "dscp")).toEqual({ 46: 2, 5: 1 });
    expect(by("rmon_dscp_bytes_total", "name")).toEqual({ EF: 128, 5: 64 });
  });
});
