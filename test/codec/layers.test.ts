import fc from "fast-check";
import { expect, test } from "vitest";
import { halfWords } from "../../src/codec/frame-builder.ts";
import { ABSENT, Layers } from "../../src/codec/layers.ts";
import { framed, packet } from "../support/ip.ts";

const hex = (text) => Buffer.from(text.replaceAll(" ", ""), "hex");

/** From a view that ends with the captured octets, so that reading past them throws. */
function decode(frame, captured = frame.length) {
  const layers = new Layers();
  layers.decode(new DataView(Uint8Array.from(frame.subarray(0, captured)).buffer), 0, captured, frame.length);
  return layers;
}

function changed(bytes, at, text) {
  hex(text).copy(bytes, at);
  return bytes;
}

/** An IPv6 packet with extension headers, the first of type `first`, in front of its UDP header. */
function extended(first, headers) {
  const plain = packet({ version: 6 });
  const whole = Buffer.concat([plain.subarray(0, 40), hex(headers), plain.subarray(40)]);
  whole.writeUInt16BE(whole.length - 40, 4);
  whole[6] = first;
  return framed(0x86dd, whole);
}

const v6 = packet({ version: 6 });
const WHOLE = {
  "plain IPv4": [framed(0x0800, packet()), 4],
  "three tags": [framed(0x88a8, halfWords(5, 0x8100, 6, 0x8100, 7, 0x0800), packet()), 4],
  SNAP: [framed(54, hex("aaaa03 000000 0800"), packet()), 4],
  "SNAP under a tag": [framed(0x8100, halfWords(5, 74), hex("aaaa03 0000f8 86dd"), v6), 6],
  "two MPLS labels": [framed(0x8847, hex("00010040 00011140"), packet()), 4],
  "IPv6 in MPLS": [framed(0x8847, hex("00011140"), v6), 6],
  PPPoE: [framed(0x8864, hex("1100 0001 0030 0021"), packet()), 4],
  "PPPoE with a compressed protocol": [framed(0x8864, hex("1100 0001 0043 57"), v6), 6],
  "an offloaded packet of length 0": [framed(0x0800, changed(packet(), 2, "0000")), 4],
  "a first fragment": [framed(0x0800, changed(packet(), 6, "2000")), 4],
  "IPv6 extension headers": [
    extended(0, "2b00 000000000000  2c01 0000000000000000000000000000  1100 0001 00000001"),
    6,
  ],
};

test.each(Object.entries(WHOLE))("finds the ports in %s", (_, [frame, ipVersion]) => {
  expect(decode(frame)).toMatchObject({ ipVersion, protocol: 17, sourcePort: 50_000, destinationPort: 53 });
});

test.each([
  ["IPv4", framed(0x0800, changed(packet(), 6, "00b9"))],
  ["IPv6", extended(44, "1100 05c8 00000001")],
])("a later fragment of %s has its transport protocol and no ports", (_, frame) => {
  expect(decode(frame)).toMatchObject({ protocol: 17, transport: ABSENT, sourcePort: ABSENT });
});

test.each([
  [
    "a pseudowire whose MAC address starts with 4",
    framed(0x8847, hex("00011140 4c5e0c aabbcc")),
    { etherType: 0x8847 },
  ],
  ["LCP in PPPoE", framed(0x8864, hex("1100 0001 0006 c021")), { etherType: 0x8864 }],
  ["IPX without LLC", framed(38, hex("ffff 0022")), { etherType: ABSENT, saps: 0xe0e0 }],
  ["a BPDU", framed(38, hex("424203")), { etherType: ABSENT, saps: 0x4242 }],
  ["a vendor's SNAP", framed(38, hex("aaaa03 00000c 2000")), { etherType: ABSENT, saps: 0xaaaa }],
  ["a header length under 20", framed(0x0800, changed(packet(), 0, "44")), { etherType: 0x0800 }],
])("finds no IP in %s", (_, frame, expected) => {
  expect(decode(frame)).toMatchObject({ ...expected, ipVersion: 0, protocol: ABSENT });
});

test("takes no ports from the padding", () => {
  expect(decode(framed(0x0800, changed(packet(), 2, "0014")))).toMatchObject({ protocol: 17, sourcePort: ABSENT });
});

test("a frame that is cut short is read as far as it goes", () => {
  const frame = framed(0x0800, packet());
  const seen = [13, 14, 24, 34, 38].map((captured) => decode(frame, captured));
  expect(
    seen.map(({ etherType, protocol, ipVersion, sourcePort }) => [etherType, protocol, ipVersion, sourcePort]),
  ).toEqual([
    [ABSENT, ABSENT, 0, ABSENT],
    [0x0800, ABSENT, 0, ABSENT],
    [0x0800, 17, 0, ABSENT],
    [0x0800, 17, 4, ABSENT],
    [0x0800, 17, 4, 50_000],
  ]);
});

test("names only addresses that were captured, however a frame is damaged and cut", () => {
  const frames = fc.constantFrom(...Object.values(WHOLE).map(([frame]) => frame));
  const damage = fc.array(fc.tuple(fc.nat(90), fc.nat(255)), { maxLength: 4 });
  fc.assert(
    fc.property(frames, damage, fc.nat(120), (whole, changes, cut) => {
      const frame = Buffer.from(whole);
      for (const [at, value] of changes) frame[at] = value;
      const captured = Math.min(cut, frame.length);
      const { ipVersion, network } = decode(frame, captured);
      expect(ipVersion === 0 || network + (ipVersion === 4 ? 20 : 40) <= captured).toBe(true);
    }),
    { numRuns: 5000 },
  );
});
