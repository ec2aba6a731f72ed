import fc from "fast-check";
import { expect, test } from "vitest";
import { FrameFlag } from "../../src/capture/frame.ts";
import { BROADCAST } from "../../src/codec/frame-builder.ts";
import { COLLECTIONS } from "../../src/features/catalogue.ts";
import { station } from "../support/captures.ts";
import { frameOf } from "../support/hand-fed-source.ts";
import { childOf, ETHER2, framed, IP, IP_UDP, ipFrame, ipIndex, LLC } from "../support/ip.ts";
import { rig } from "../support/rig.ts";

const fullRig = (options = {}) => rig({ collect: COLLECTIONS, ...options });

const anyFrame = fc.record({
  from: fc.nat(4),
  to: fc.nat(4),
  version: fc.constantFrom(4, 6),
  protocol: fc.constantFrom(6, 17),
  ports: fc.constantFrom([50_000, 53], [53, 5060], [443, 50_000], [50_000, 50_001]),
  data: fc.nat(900).map((size) => Buffer.alloc(size)),
  tags: fc.array(fc.record({ tci: fc.constantFrom(0, 10, 0x200a, 0xe014, 0x0fff) }), { maxLength: 2 }),
  destination: fc.constantFrom(station(2), BROADCAST),
  isBad: fc.constantFrom(false, false, false, true),
});

/** By column, then by index. */
function model(frames) {
  const tables = {};
  const add = (column, index, amount) => {
    tables[column] ??= {};
    tables[column][`1.${index}`] = (tables[column][`1.${index}`] ?? 0) + amount;
  };
  for (const frame of frames.filter(({ isBad }) => !isBad)) {
    const { from, to, version, protocol, ports, tags, destination } = frame;
    const octets = ipFrame(frame).length + 4;
    const transport = (version === 4 ? 5 : 8) + (protocol === 6 ? 0 : 1);
    const port = Math.min(...ports);
    const layers = [version === 4 ? 3 : 4, transport, ...(port < 50_000 ? [childOf(transport, port)] : [])];
    const isToGroup = destination === BROADCAST ? 1 : 0;
    for (const each of [ETHER2, ...layers]) add("protocolDistStatsOctets", each, octets);
    for (const [table, suffix] of [["nl", ""], ...layers.map((each) => ["al", `.${each}`])]) {
      const index = (...hosts) => `0.${ipIndex(version, ...hosts)}${suffix}`;
      add(`${table}HostOutOctets`, index(from), octets);
      add(`${table}HostOutOctets`, index(to), 0);
      add(`${table}HostInPkts`, index(from), 0);
      add(`${table}HostInPkts`, index(to), 1);
      add(`${table}MatrixSDPkts`, index(from, to), 1);
      add(`${table}MatrixDSOctets`, index(to, from), octets);
    }
    add("nlHostOutMacNonUnicastPkts", `0.${ipIndex(version, from)}`, isToGroup);
    add("nlHostOutMacNonUnicastPkts", `0.${ipIndex(version, to)}`, 0);
    if (tags.length === 0) continue;
    add("smonPrioStatsOctets", tags[0].tci >> 13, octets);
    const vlan = tags[0].tci & 0xfff;
    if (vlan === 0 || vlan === 4095) continue;
    add("smonVlanIdStatsTotalPkts", vlan, 1);
    add("smonVlanIdStatsNUcastOctets", vlan, isToGroup * octets);
  }
  return tables;
}

test("the tables by protocol, address and tag agree with a model", async () => {
  await fc.assert(
    fc.asyncProperty(fc.array(anyFrame, { minLength: 20, maxLength: 60 }), async (frames) => {
      const { feed, walk } = await fullRig();
      feed(frames.map((each) => frameOf(ipFrame(each), each.isBad ? { flags: FrameFlag.Damaged } : {})));
      for (const [column, rows] of Object.entries(model(frames))) expect(await walk(column), column).toEqual(rows);
    }),
    { numRuns: 8 },
  );
});

test("frames that are not IP count by their EtherType or SAP", async () => {
  const { feed, walk } = await fullRig();
  feed([framed(0x0806), framed(0x88b5), framed(38, Buffer.of(0x42, 0x42, 3))]);
  expect(await walk("protocolDistStatsPkts")).toEqual({
    [`1.${ETHER2}`]: 2,
    [`1.${LLC}`]: 1,
    [`1.${childOf(ETHER2, 0x0806)}`]: 1,
    [`1.${childOf(LLC, 0x42)}`]: 1,
  });
  expect(await walk("nlHostInPkts")).toEqual({});
});

test("the application layer is off in the default rows", async () => {
  const { feed, walk } = await rig({ collect: ["ip-hosts"] });
  feed([ipFrame()]);
  expect([Object.keys(await walk("nlHostInPkts")).length, await walk("alHostInPkts")]).toEqual([2, {}]);
});

test("at their limits, the tables keep application rows only for the hosts that they have, and count all changes", async () => {
  const limits = fc.tuple(fc.nat(6), fc.nat(20));
  await fc.assert(
    fc.asyncProperty(
      fc.array(anyFrame, { minLength: 30, maxLength: 80 }),
      limits,
      async (frames, [network, application]) => {
        const { feed, walk, get, setRow } = await rig({ collect: [] });
        const sizes = { NlMaxDesiredEntries: network, AlMaxDesiredEntries: application };
        for (const table of ["hlHostControl", "hlMatrixControl"])
          await setRow(table, 1, { DataSource: 1, ...sizes, Status: "createAndGo" });
        feed(frames.map(ipFrame));
        for (const [control, column, copies] of [
          ["hlHostControl", "HostInPkts", 1],
          ["hlMatrixControl", "MatrixSDPkts", 2],
        ]) {
          const [parents, children] = [Object.keys(await walk(`nl${column}`)), Object.keys(await walk(`al${column}`))];
          const size = async (layer) =>
            ((await get(`${control}${layer}Inserts.1`)) - (await get(`${control}${layer}Deletes.1`))) / copies;
          expect([await size("Nl"), await size("Al")]).toEqual([parents.length, children.length]);
          expect([parents.length, children.length <= application]).toEqual([network, true]);
          expect(children.filter((index) => !parents.includes(index.replace(/\.\d+$/, "")))).toEqual([]);
        }
      },
    ),
    { numRuns: 10 },
  );
});

test.each([10, 25_000])("a time mark selects, in one pass, the rows of %i that have changed since", async (hosts) => {
  const { feed, walk, get, next, dataClock, protocolClock } = await rig({ collect: ["ip-matrix"] });
  feed(Array.from({ length: hosts }, (_, from) => ipFrame({ from })));
  await dataClock.advanceTo(5000);
  feed([ipFrame({ from: 3 }), ipFrame({ from: hosts - 1 })]);
  const at = (mark, from) => `nlMatrixSDPkts.1.${mark}.${ipIndex(4, from, 2)}`;
  expect(await walk("nlMatrixSDPkts.1.500")).toEqual({ [ipIndex(4, 3, 2)]: 2, [ipIndex(4, hosts - 1, 2)]: 2 });
  expect(await next(at(500, hosts - 1))).toEqual([`nlMatrixSDOctets.1.0.${ipIndex(4, 0, 2)}`, 64]);
  expect(await walk("nlMatrixSDPkts.1.501")).toEqual({});
  expect(await Promise.all([at(0, 3), at(499, 3), at(501, 3), at(1, 4)].map(get))).toEqual([
    2,
    2,
    "NoSuchInstance",
    "NoSuchInstance",
  ]);

  feed([ipFrame({ from: 4 })]);
  await protocolClock.advanceTo(1);
  expect(Object.keys(await walk("nlMatrixSDPkts.1.500"))).toHaveLength(3);
});

test("when sysUpTime wraps, rows stay and count as unchanged", async () => {
  const { feed, walk, dataClock } = await rig({ collect: ["ip-matrix"] });
  await dataClock.advanceTo(2 ** 32 * 10 - 1000);
  feed([ipFrame({ from: 1 })]);
  await dataClock.advanceTo(2 ** 32 * 10 + 1000);
  feed([ipFrame({ from: 3 })]);
  expect(Object.keys(await walk("nlMatrixSDPkts.1.0"))).toHaveLength(2);
  expect(await walk("nlMatrixSDPkts.1.50")).toEqual({ [ipIndex(4, 3, 2)]: 1 });
});

test("the address map follows a move, merges its sources, and shrinks when told to", async () => {
  const { sources, walk, get, set, dataClock } = await fullRig({ sourceCount: 2 });
  const index = (host, source) => `${ipIndex(4, host)}.11.1.3.6.1.2.1.2.2.1.1.${source}`;
  sources[0].feed([ipFrame({ from: 1 }), ipFrame({ from: 3 })]);
  sources[1].feed([ipFrame({ from: 1 }), ipFrame({ from: 2 })]);
  await dataClock.advanceTo(2000);
  sources[0].feed([ipFrame({ from: 1 }), ipFrame({ from: 3, source: station(9) })]);
  expect(Object.keys(await walk("addressMapLastChange.0"))).toEqual([
    index(1, 1),
    index(1, 2),
    index(2, 2),
    index(3, 1),
  ]);
  expect(await walk("addressMapPhysicalAddress.200")).toEqual({ [index(3, 1)]: station(9) });

  const changes = () => Promise.all([get("addressMapInserts.0"), get("addressMapDeletes.0")]);
  await set({ "addressMapMaxDesiredEntries.0": 2 });
  expect([await changes(), Object.keys(await walk("addressMapLastChange")).length]).toEqual([[4, 2], 2]);
  await set({ "addressMapControlStatus.2": "destroy" });
  sources[0].feed([5, 6, 7].map((from) => ipFrame({ from })));
  expect([await changes(), Object.keys(await walk("addressMapLastChange")).length]).toEqual([[7, 5], 2]);
});

test("top-N reports rank their own interval, give the reverse rates, and start again", async () => {
  const { feed, walk, get, setRow, dataClock } = await fullRig();
  feed(Array(9).fill(ipFrame({ from: 5 })));
  const report = { MatrixIndex: 1, TimeRemaining: 10, RequestedSize: 2, Status: "createAndGo" };
  await setRow("nlMatrixTopNControl", 1, { ...report, RateBase: "nlMatrixTopNPkts" });
  await setRow("nlMatrixTopNControl", 2, { ...report, RateBase: "nlMatrixTopNHighCapacityOctets" });
  await setRow("alMatrixTopNControl", 1, { ...report, RateBase: "alMatrixTopNTerminalsPkts" });
  await setRow("alMatrixTopNControl", 2, { ...report, RateBase: "alMatrixTopNAllPkts" });
  feed([ipFrame(), ipFrame(), ipFrame(), ipFrame({ from: 2, to: 1, data: Buffer.alloc(954) })]);
  await dataClock.advanceTo(10_000);
  expect(await walk("nlMatrixTopNPktRate")).toEqual({ 1.1: 3, 1.2: 1 });
  expect(await walk("nlMatrixTopNReverseOctetRate")).toEqual({ 1.1: 1000, 1.2: 192 });
  expect(await walk("nlMatrixTopNHighCapacityOctetRate")).toEqual({ 2.1: 1000n, 2.2: 192n });
  expect(await walk("nlMatrixTopNHighCapacityReversePktRate")).toEqual({ 2.1: 3n, 2.2: 1n });
  expect(await get("nlMatrixTopNHighCapacitySourceAddress.2.1")).toEqual(Buffer.of(10, 0, 0, 2));
  const dns = childOf(IP_UDP, 53);
  expect(await walk("alMatrixTopNAppProtocolDirLocalIndex")).toEqual({ 1.1: dns, 1.2: dns, 2.1: IP, 2.2: IP_UDP });
  await dataClock.advanceTo(20_000);
  expect([await get("nlMatrixTopNControlGeneratedReports.1"), await get("nlMatrixTopNPktRate.1.1")]).toEqual([2, 0]);
});

test("the MAC tables count alike while decoding is switched on and off", async () => {
  const { feed, get, set, setRow, dataClock } = await rig();
  feed([ipFrame()]);
  await dataClock.advanceTo(3000);
  await setRow("protocolDistControl", 7, { DataSource: 1, Status: "createAndGo" });
  feed([ipFrame(), ipFrame()]);
  expect([await get(`protocolDistStatsPkts.7.${IP}`), await get("protocolDistControlCreateTime.7")]).toEqual([2, 300]);
  await set({ "protocolDistControlStatus.7": "destroy" });
  feed([ipFrame()]);
  expect(await get(`hostOutPkts.1.6.${station(1).join(".")}`)).toBe(4);
});
