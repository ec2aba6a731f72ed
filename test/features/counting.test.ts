import fc from "fast-check";
import { expect, test } from "vitest";
import { FrameFlag } from "../../src/capture/frame.ts";
import { BROADCAST, mac, withFcs } from "../../src/codec/frame-builder.ts";
import { frame, indexOf, station } from "../support/captures.ts";
import { frameOf } from "../support/hand-fed-source.ts";
import { rig } from "../support/rig.ts";

const SIZE_CLASSES = [64, 127, 255, 511, 1023, Number.POSITIVE_INFINITY];
const SIZE_NAMES = ["64", "65to127", "128to255", "256to511", "512to1023", "1024to1518"];

/** docs/counting.md, read line by line. Returns counts by object name; a name that is absent counts 0. */
function model(frames, { fcs, strictLengths }) {
  const counts = new Map();
  const add = (name, amount = 1) => counts.set(name, (counts.get(name) ?? 0) + amount);
  for (const { from, to, size, tags, isCorrupt, isFlagged, snap } of frames) {
    const length = fcs === "present" ? size + 4 : Math.max(size, 60) + 4;
    const captured = Math.min(snap, fcs === "present" ? length : size);
    const isDamaged = isFlagged || (fcs === "present" && isCorrupt && snap >= length);
    const tagsSeen = [0, 1].filter((i) => i < tags.length && captured >= 14 + 4 * i).length;
    const isLong = length > 1518 + (strictLengths ? 0 : 4 * tagsSeen);
    const isGood = !isDamaged && length >= 64 && !(isLong && strictLengths);
    const cast = to.equals(BROADCAST) ? "Broadcast" : to[0] & 1 ? "Multicast" : undefined;

    add("etherStatsPkts.1");
    add("etherStatsOctets.1", length);
    if (length < 64) add(isDamaged ? "etherStatsFragments.1" : "etherStatsUndersizePkts.1");
    else if (isLong) add(isDamaged ? "etherStatsJabbers.1" : "etherStatsOversizePkts.1");
    else {
      add(`etherStatsPkts${SIZE_NAMES[SIZE_CLASSES.findIndex((most) => length <= most)]}Octets.1`);
      if (isDamaged) add("etherStatsCRCAlignErrors.1");
    }
    if (isGood && cast) add(`etherStats${cast}Pkts.1`);
    if (captured < 12) continue;

    const [sender, receiver] = [from, to].map((address) => `1.${indexOf(address)}`);
    const pair = `${sender}.${indexOf(to)}`;
    for (const host of isGood ? [sender, receiver] : []) {
      if (counts.has(`hostCreationOrder.${host}`)) continue;
      add("hostControlTableSize.1");
      add(`hostCreationOrder.${host}`, counts.get("hostControlTableSize.1"));
    }
    if (counts.has(`hostCreationOrder.${sender}`)) {
      add(`hostOutPkts.${sender}`);
      add(`hostOutOctets.${sender}`, length);
      if (!isGood) add(`hostOutErrors.${sender}`);
      else if (cast) add(`hostOut${cast}Pkts.${sender}`);
    }
    if (isGood) {
      add(`hostInPkts.${receiver}`);
      add(`hostInOctets.${receiver}`, length);
    }
    if (isGood || counts.has(`matrixSDPkts.${pair}`)) {
      add(`matrixSDPkts.${pair}`);
      add(`matrixSDOctets.${pair}`, length);
      add(`matrixDSPkts.${receiver}.${indexOf(from)}`);
      if (!isGood) add(`matrixSDErrors.${pair}`);
    }
  }
  return counts;
}

function build({ from, to, size, tags, isCorrupt, isFlagged, snap }, { fcs }) {
  let bytes = frame(from, to, size, tags);
  if (fcs === "present") bytes = withFcs(bytes);
  if (fcs === "present" && isCorrupt) bytes[bytes.length - 1] ^= 1;
  return frameOf(bytes.subarray(0, snap), {
    length: bytes.length,
    flags: FrameFlag.MayHaveFcs | (isFlagged ? FrameFlag.Damaged : 0),
  });
}

const COLUMNS = [
  ...[
    "Pkts",
    "Octets",
    "BroadcastPkts",
    "MulticastPkts",
    "CRCAlignErrors",
    "UndersizePkts",
    "OversizePkts",
    "Fragments",
    "Jabbers",
  ]
    .concat(SIZE_NAMES.map((size) => `Pkts${size}Octets`))
    .map((name) => `etherStats${name}`),
  ...[
    "ControlTableSize",
    "CreationOrder",
    "InPkts",
    "InOctets",
    "OutPkts",
    "OutOctets",
    "OutErrors",
    "OutBroadcastPkts",
    "OutMulticastPkts",
  ].map((name) => `host${name}`),
  ...["SDPkts", "SDOctets", "SDErrors", "DSPkts"].map((name) => `matrix${name}`),
];

test("etherStats, hosts and matrix agree with a model of the counting rules", async () => {
  const address = fc.constantFrom(
    station(1),
    station(2),
    mac("fe:ff:ff:ff:ff:ff"),
    mac("ff:ff:ff:ff:ff:fe"),
    BROADCAST,
  );
  const nearAnEdge = fc.tuple(fc.constantFrom(30, 60, 123, 251, 507, 1019, 1514, 1518, 1522, 9000), fc.nat(2));
  const rarely = fc.nat(5).map((n) => n === 0);
  const anyFrame = fc.record({
    from: address,
    to: address,
    size: nearAnEdge.map(([edge, step]) => edge + step - 1),
    tags: fc.array(fc.record({ tci: fc.nat(4095), tpid: fc.constantFrom(0x8100, 0x88a8, 0x9100) }), { maxLength: 3 }),
    isCorrupt: rarely,
    isFlagged: rarely,
    snap: fc.constantFrom(65_535, 65_535, 65_535, 96, 14, 11),
  });
  const anyRules = fc.record({ fcs: fc.constantFrom("present", "absent"), strictLengths: fc.boolean() });
  await fc.assert(
    fc.asyncProperty(fc.array(anyFrame, { maxLength: 80, size: "max" }), anyRules, async (frames, rules) => {
      const { feed, walk } = await rig({ rules });
      feed(frames.map((each) => build(each, rules)));
      const served = new Map();
      for (const column of COLUMNS) {
        for (const [index, value] of Object.entries(await walk(column)))
          if (value) served.set(`${column}.${index}`, value);
      }
      expect(served).toEqual(model(frames, rules));
    }),
    { numRuns: 60 },
  );
});

test("a 32-bit counter wraps, and the 64-bit one goes on", async () => {
  const { feed, get } = await rig();
  feed(Array(5).fill(frameOf(frame(1, 2), { length: 2 ** 30 - 4 })));
  const names = ["etherStatsOctets.1", `hostOutOctets.1.${indexOf(1)}`, "ifInOctets.1", "ifHCInOctets.1"];
  expect(await Promise.all(names.map(get))).toEqual([2 ** 30, 2 ** 30, 2 ** 30, 5n * 2n ** 30n]);
  const twins = [
    `hostHighCapacityOut%Octets.1.${indexOf(1)}`,
    "hostTimeHighCapacityIn%Octets.1.2",
    `matrixDSHighCapacity%Octets.1.${indexOf(2)}.${indexOf(1)}`,
  ];
  for (const twin of twins) {
    expect([await get(twin.replace("%", "Overflow")), await get(twin.replace("%", ""))]).toEqual([1, 5n * 2n ** 30n]);
  }
});

test("ifTable sorts a source's frames into unicast, multicast, broadcast and errors", async () => {
  const { feed, get } = await rig();
  const damaged = frameOf(frame(1, BROADCAST), { flags: FrameFlag.Damaged });
  const group = frame(1, mac("01:00:5e:00:00:01"));
  feed([...Array(4).fill(frame(1, 2)), ...Array(3).fill(group), ...Array(2).fill(frame(1, BROADCAST)), damaged]);
  const names = ["ifInUcastPkts.1", "ifInMulticastPkts.1", "ifInBroadcastPkts.1", "ifInErrors.1", "ifInNUcastPkts.1"];
  expect(await Promise.all(names.map(get))).toEqual([4, 3, 2, 1, 5]);
  // Unlike ifTable, this counts bad frames among the non-unicast ones.
  expect(await get("mediaIndependentInNUCastPkts.1")).toBe(6);
});

test("at the row limit the idlest host goes, and the younger ones move up in hostTimeTable", async () => {
  const { feed, get, walk, dataClock } = await rig({ maxRows: 3 });
  feed([frame(9, 8), frame(7, 9)]);
  expect(await get("hostControlLastDeleteTime.1")).toBe(0);
  await dataClock.advanceTo(12_340);
  feed([frame(9, 1)]);
  expect(await walk("hostTimeAddress")).toEqual({ 1.1: station(9), 1.2: station(7), 1.3: station(1) });
  expect(Object.values(await walk("hostCreationOrder"))).toEqual([3, 2, 1]);
  expect([await get("hostControlLastDeleteTime.1"), await get("rmonProbeHostsEvictions.1")]).toEqual([1234, 1n]);
});

test("the host table stops at 65,535 rows, and the matrix does not", async () => {
  const { feed, get } = await rig();
  feed(Array.from({ length: 70_000 }, (_, i) => frame(i, 0)));
  expect([await get("hostControlTableSize.1"), await get("matrixControlTableSize.1")]).toEqual([65_535, 70_000]);
  expect(await get("hostTimeAddress.1.65535")).toEqual(station(69_999));
});
