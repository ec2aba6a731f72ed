import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { Decapsulator } from "../../src/capture/decapsulator.ts";
import { CaptureParser } from "../../src/capture/file/capture-parser.ts";
import { Frame, FrameFlag } from "../../src/capture/frame.ts";
import { withFcs } from "../../src/codec/frame-builder.ts";
import { formatIp } from "../../src/codec/ip-address.ts";
import { ABSENT, Layers } from "../../src/codec/layers.ts";
import { pack, pcap } from "../support/captures.ts";
import { frameOf } from "../support/hand-fed-source.ts";
import { hex, inGre, inGtp, inUdp, nflog, PSEUDOWIRE, ppi, wrapped } from "../support/wrapped.ts";
import { cuts, FRAME4, FRAME6, LINKS, TUNNELS, V4, V6, WRAPPERS } from "./wrapper-samples.ts";

const SOURCES = { 4: "10.0.0.7", 6: "2001:db8::7" };

function decode({ bytes, start, captured, length }) {
  const layers = new Layers();
  layers.decode(bytes, start, captured, length);
  const [offset, size] = layers.ipVersion === 4 ? [12, 4] : [8, 16];
  const at = bytes.byteOffset + layers.network + offset;
  return { ...layers, length, source: layers.ipVersion ? formatIp(new Uint8Array(bytes.buffer, at, size)) : undefined };
}

function parse(file) {
  const parser = new CaptureParser("ethernet");
  const frame = new Frame();
  parser.input.append(file);
  return parser.next(frame) ? frame : parser.finish();
}

const unwrap = (frame) => new Decapsulator({ vxlan: [4789, 4790], tzsp: [] }).unwrap(frame);

describe("switch tags and wrappers", () => {
  test("hide no address, port or VLAN in any combination, and the outermost VLAN counts", () => {
    const header = fc.constantFrom(...Object.values(WRAPPERS), "8100 0005", "88a8 0006");
    fc.assert(
      fc.property(fc.array(header, { maxLength: 5 }), fc.constantFrom(FRAME4, FRAME6), (headers, frame) => {
        const outermost = headers.find((each) => each.length === 9);
        expect(decode(frameOf(wrapped(frame, ...headers)))).toMatchObject({
          source: SOURCES[frame === FRAME4 ? 4 : 6],
          destinationPort: 50_001,
          tagControl: outermost ? Number(outermost.at(-1)) : ABSENT,
        });
      }),
      { numRuns: 1000 },
    );
  });

  test.each([
    ["encrypted MACsec", "88e5 0c 00 00000001", 0x88e5],
    ["an Arista header of another subtype", "d28b 0002 0010 6553f100 00000005", 0xd28b],
    ["a pseudowire's control channel", PSEUDOWIRE.replace("00000007", "10000007"), 0x8847],
  ])("%s counts under its own EtherType", (_, header, etherType) => {
    expect(decode(frameOf(wrapped(FRAME4, header)))).toMatchObject({ etherType, ipVersion: 0 });
  });

  test.each(Object.entries(WRAPPERS))("%s is read only as far as it was captured", (_, header) => {
    const whole = wrapped(FRAME4, header);
    const found = cuts(whole).map((cut) => decode(frameOf(cut, { length: whole.length })).ipVersion);
    expect(found.indexOf(4)).toBe(14 + hex(header).length + 20);
  });
});

describe("link types", () => {
  test.each(LINKS.map(([name, ...rest]) => [name, rest]))("%s counts as its packet in Ethernet", (_, row) => {
    const [linkType, bytes, version, extra = 0] = row;
    const frame = parse(pcap([bytes], linkType));
    const length = (version === 4 ? FRAME4 : FRAME6).length + extra;
    expect(decode(frame)).toMatchObject({ source: SOURCES[version], length });
    expect(frame.flags & FrameFlag.Serial).toBe(0);
  });

  test.each(LINKS)("%s stays within its record at any snap length", (_, linkType, bytes) => {
    const parser = new CaptureParser("ethernet");
    const frame = new Frame();
    parser.input.append(
      pcap(
        cuts(bytes).map((cut) => [cut, 0, bytes.length]),
        linkType,
      ),
    );
    let longest = 0;
    while (parser.next(frame)) {
      expect(frame.start + frame.captured).toBeLessThanOrEqual(parser.input.start);
      longest = Math.max(longest, frame.length);
    }
    expect(longest).toBeGreaterThanOrEqual(FRAME4.length);
  });

  test("NFLOG from a bridge takes the EtherType from its packet header", () => {
    expect(decode(parse(pcap([nflog(true, 7, [1, hex("86dd0100")], [9, V6])], 239))).source).toBe(SOURCES[6]);
  });

  test("PPI's 802.3 field tells of an FCS, and of a bad one", () => {
    const { flags } = parse(pcap([ppi(1, withFcs(FRAME4), pack(true, [2, 9], [2, 8], [4, 1], [4, 1]))], 192));
    expect(flags).toBe(FrameFlag.MayHaveFcs | FrameFlag.DeclaresFcs | FrameFlag.Damaged);
  });

  test("PPI around 802.11 is refused by that name", () => {
    expect(() => parse(pcap([ppi(105, FRAME4)], 192))).toThrow("link type 105 (IEEE 802.11)");
  });
});

describe("--decap", () => {
  test.each(TUNNELS)("finds the packet in %s, and leaves the outer frame as it was", (_, bytes, version) => {
    const copy = Buffer.from(bytes);
    const length = (version === 4 ? FRAME4 : FRAME6).length;
    expect(decode(unwrap(frameOf(copy)))).toMatchObject({ source: SOURCES[version], length });
    expect(copy).toEqual(bytes);
    const lengths = cuts(bytes).map((cut) => unwrap(frameOf(cut, { length: bytes.length }))?.length);
    expect(new Set(lengths)).toEqual(new Set([undefined, length]));
  });

  test.each([
    ["a Geneve control packet", inUdp(6081, "0080 6558 00000100", FRAME4)],
    ["a later version of Geneve", inUdp(6081, "4000 6558 00000100", FRAME4)],
    ["a routing protocol's hello in GRE", inGre("0000 0800", Buffer.from(V4).fill(hex("e0000005"), 16, 20))],
    ["the same in IPv6", inGre("0000 86dd", Buffer.from(V6).fill(hex("ff02"), 24, 26))],
    ["a GTP echo request", inUdp(2152, "3201 0004 00000000 00010000", V4)],
    ["a GTP extension of no length", inGtp("34", "0000 00 85 00 0000 00", V4)],
  ])("leaves out %s", (_, bytes) => {
    expect(unwrap(frameOf(bytes))).toBeUndefined();
  });
});

test("link type 149 is pktap if its header says so, and is refused if not", () => {
  const [, , bytes] = LINKS.find(([, linkType]) => linkType === 258);
  expect(decode(parse(pcap([bytes], 149))).destinationPort).toBe(50_001);
  expect(() => parse(pcap([FRAME4], 149))).toThrow("link type 149");
});
