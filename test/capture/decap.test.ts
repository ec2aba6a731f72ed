import { expect, test } from "vitest";
import { halfWords, withFcs } from "../../src/codec/frame-builder.ts";
import { pcap, station } from "../support/captures.ts";
import { reportOf } from "../support/command.ts";
import { frameOf } from "../support/hand-fed-source.ts";
import { framed, ipFrame, ipIndex, packet } from "../support/ip.ts";
import { rig } from "../support/rig.ts";
import { scratchFile } from "../support/scratch.ts";

const hex = (text) => Buffer.from(text.replaceAll(" ", ""), "hex");
const INNER = ipFrame({ source: station(7), from: 7, to: 8, data: Buffer.alloc(158) });

function gre(header, inner = INNER) {
  const payload = Buffer.concat([hex(header), inner]);
  return framed(0x0800, halfWords(0x4500, 20 + payload.length, 0, 0, 0x402f, 0, 0x0a00, 1, 0x0a00, 2), payload);
}

function udp(port, header, inner = INNER, version = 4) {
  return ipFrame({ version, ports: [50_000, port], data: Buffer.concat([hex(header), inner]) });
}

function firstFragment(frame) {
  const part = Buffer.from(frame.subarray(0, 130));
  halfWords(part.length - 14, 0, 0x2000).copy(part, 16);
  return part;
}

const TUNNELS = {
  "ERSPAN I": gre("0000 88be"),
  "ERSPAN II": gre("1000 88be 00000001 1000000100000000"),
  "ERSPAN III": gre("1000 22eb 00000001 200000010000000000000000"),
  "ERSPAN III with a subheader": gre("1000 22eb 00000001 200000010000000000000001 0000000000000000"),
  "GRE with a checksum and a key": gre("a000 6558 00000000 00000001"),
  VXLAN: udp(4789, "0800000000000100"),
  "VXLAN over IPv6": udp(4789, "0800000000000100", INNER, 6),
  TZSP: udp(37_008, "01000001 00 0a01ff 01"),
  "ERSPAN II that is truncated": gre("1000 88be 00000001 1000040100000000", INNER.subarray(0, 80)),
  "a first fragment of GRE": firstFragment(gre("0000 88be")),
  "a first fragment of VXLAN": firstFragment(udp(4789, "0800000000000100")),
};

const decapRig = () => rig({ rules: { tunnels: { vxlan: [4789], tzsp: [37_008] } }, collect: ["stats", "ip-matrix"] });

test.each(Object.entries(TUNNELS))("counts the frame inside %s", async (_, frame) => {
  const { feed, get, walk } = await decapRig();
  feed([frame, frameOf(frame, { captured: frame.length - 4 })]);
  expect(await get("etherStatsOctets.1")).toBe(2 * 204);
  expect(await walk("nlMatrixSDPkts")).toEqual({ [`1.0.${ipIndex(4, 7, 8)}`]: 2 });
});

test("leaves other frames out, and counts them as such", async () => {
  const { feed, get } = await decapRig();
  const others = [
    INNER,
    gre("0000 880b", packet()),
    gre("1000 22eb 00000001 200000010000000000000800"),
    gre("0000 6558", Buffer.alloc(4)),
    udp(4790, "0800000000000100"),
    udp(37_008, "01000012 01"),
  ];
  feed(others);
  expect([await get("etherStatsPkts.1"), await get("rmonProbeSourceNotMirrored.1")]).toEqual([
    0,
    BigInt(others.length),
  ]);
});

test("every cut of a tunnel's frame is counted one way or the other", async () => {
  const { feed, get } = await decapRig();
  const cuts = Object.values(TUNNELS).flatMap((frame) =>
    Array.from({ length: 100 }, (_, size) => frameOf(frame.subarray(0, size), { length: frame.length })),
  );
  feed(cuts);
  expect((await get("etherStatsPkts.1")) + Number(await get("rmonProbeSourceNotMirrored.1"))).toBe(cuts.length);
});

test("finds the FCS of the mirrored frames, on a port that is given, and none in VXLAN", () => {
  const damaged = Buffer.concat([INNER, Buffer.alloc(4)]);
  const inTzsp = [withFcs(INNER), withFcs(INNER), damaged].map((inner) => udp(999, "01000001 01", inner));
  const file = scratchFile(pcap([...inTzsp, TUNNELS.VXLAN]));
  expect(reportOf(file, "--decap", "--tzsp-port", "999").totals).toMatchObject({
    frames: 4,
    octets: 4 * 204,
    crcErrors: 1,
  });
  expect(reportOf(file, "--decap").totals).toMatchObject({ frames: 1, notMirrored: 3 });
});
