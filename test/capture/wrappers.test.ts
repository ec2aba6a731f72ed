import { execFileSync } from "node:child_process";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { compileFilter } from "../../src/capture/compile-filter.ts";
import { Decapsulator } from "../../src/capture/decapsulator.ts";
import { CaptureParser } from "../../src/capture/file/capture-parser.ts";
import { Frame, FrameFlag } from "../../src/capture/frame.ts";
import { FrameFilter, tagsHiddenFrom } from "../../src/capture/frame-filter.ts";
import { withFcs } from "../../src/codec/frame-builder.ts";
import { formatIp } from "../../src/codec/ip-address.ts";
import { ABSENT, Layers } from "../../src/codec/layers.ts";
import { pack, pcap, pcapng } from "../support/captures.ts";
import { reportOf } from "../support/command.ts";
import { frameOf } from "../support/hand-fed-source.ts";
import { ipFrame, packet } from "../support/ip.ts";
import { scratchFile } from "../support/scratch.ts";
import { describeWith } from "../support/suite.ts";
import {
  hex,
  inGre,
  inGtp,
  inUdp,
  nflog,
  PSEUDOWIRE,
  pflog,
  pktap,
  ppi,
  SWITCH_TAGS,
  wrapped,
} from "../support/wrapped.ts";

const ENDS = { from: 7, to: 8, ports: [50_000, 50_001], data: Buffer.alloc(101) };
const [V4, V6] = [4, 6].map((version) => packet({ ...ENDS, version }));
const [FRAME4, FRAME6] = [4, 6].map((version) => ipFrame({ ...ENDS, version }));
const SOURCES = { 4: "10.0.0.7", 6: "2001:db8::7" };
const WRAPPERS = { ...SWITCH_TAGS, "Ethernet over MPLS": PSEUDOWIRE };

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
const cuts = (bytes) => Array.from({ length: bytes.length }, (_, size) => bytes.subarray(0, size));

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

/** Each holds V4 or V6. */
const LINKS = [
  ["NFLOG", 239, nflog(true, 2, [1, hex("08000100")], [10, hex("6100")], [9, V4], [11, hex("00000000")]), 4],
  ["big-endian NFLOG", 239, nflog(false, 10, [10, hex("616200")], [9, V6]), 6],
  ["pktap around Ethernet", 258, pktap(1, FRAME6), 6],
  ["a long pktap around loopback", 258, pktap(0, pack(true, [4, 2], V4), 156), 4],
  ["pktap around raw IP", 258, pktap(12, V4), 4],
  ["PPI around Ethernet", 192, ppi(1, FRAME4), 4],
  ["PPI with a field", 192, ppi(1, FRAME6, pack(true, [2, 8], [2, 4], [4, 1])), 6],
  ["pflog", 117, pflog(2, V4), 4],
  ["OpenBSD's pflog", 117, pflog(24, V6, 100), 6],
  ["Cisco HDLC", 104, Buffer.concat([hex("0f00 86dd"), V6]), 6],
  ["MPLS in Cisco HDLC", 104, Buffer.concat([hex("0f00 8847 00011140"), V4]), 4, 4],
  ["Cisco HDLC in link type 50", 50, Buffer.concat([hex("8f00 0800"), V4]), 4],
];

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

const TUNNELS = [
  ["Geneve", inUdp(6081, "0000 6558 00000100", FRAME4), 4],
  ["Geneve with options, over IPv6", inUdp(6081, "0200 6558 00000100 01020301 00000000", FRAME6, 6), 6],
  ["IP in Geneve", inUdp(6081, "0000 0800 00000100", V4), 4],
  ["GTP-U", inGtp("30", "", V4), 4],
  ["GTP-U with a sequence number", inGtp("32", "0001 00 00", V6, 6), 6],
  ["GTP-U with two extensions", inGtp("34", "0000 00 40 01 0868 85 01 1001 00", V4), 4],
  ["IPv4 in GRE", inGre("0000 0800", V4), 4],
  ["IPv6 in GRE with a key and a sequence number", inGre("3000 86dd 00000001 00000002", V6), 6],
  ["IP in VXLAN-GPE", inUdp(4790, "0c000002 00000100", V6), 6],
  ["VXLAN beneath a switch tag", wrapped(inUdp(4789, "08000000 00000100", FRAME4), SWITCH_TAGS["VN-Tag"]), 4],
];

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

  test("takes ERSPAN's VLAN for a frame that has no tag, in the tables and in a filter", () => {
    const file = scratchFile(
      pcap([
        inGre("1000 88be 00000001 1065 a001 00000000", FRAME4),
        inGre("1000 22eb 00000001 2066 0001 0000000000000000", FRAME4),
        inGre("1000 22eb 00000001 2066 0001 0000000000000800", V4),
        inGre("1000 88be 00000001 1065 1801 00000000", wrapped(FRAME4, "8100 0005")),
        inGre("1000 88be 00000001 1000 0001 00000000", FRAME4),
      ]),
    );
    const { vlans, totals } = reportOf(file, "--decap");
    expect(Object.fromEntries(vlans.top.map(({ vlan, frames }) => [vlan, frames]))).toEqual({ 5: 1, 101: 1, 102: 2 });
    expect(totals.octets).toBe(5 * (FRAME4.length + 4) + 4);
    expect(reportOf(file, "--decap", "--filter", "vlan 102 and udp").totals.frames).toBe(2);
  });
});

test("link type 149 is pktap if its header says so, and is refused if not", () => {
  const [, , bytes] = LINKS.find(([, linkType]) => linkType === 258);
  expect(decode(parse(pcap([bytes], 149))).destinationPort).toBe(50_001);
  expect(() => parse(pcap([FRAME4], 149))).toThrow("link type 149");
});

describe("--filter", () => {
  const frames = [[], ["8100 000a"], ["88a8 0005", "8100 000a"], [SWITCH_TAGS["VN-Tag"], "8100 000a"]].map((headers) =>
    wrapped(FRAME4, ...headers),
  );
  const filterOf = (expression) => new FrameFilter(compileFilter(expression), tagsHiddenFrom(expression));

  test.each([
    ["host 10.0.0.7 and udp port 50001", [0, 1, 2, 3]],
    ["not ip", []],
    ["ether src 02:00:00:00:00:01 and ether[10:4] = 0x00010800", [0, 1, 2, 3]],
    ["vlan 10 and host 10.0.0.7", [1, 3]],
    ["vlan 5 and vlan 10", [2]],
    ["not vlan", [0]],
    ["ether proto 0x8100", [1]],
    ["ether[12:4] = 0x88a80005", [2]],
    ["ether proto 0x8926", [3]],
    ["ether proto 0x806 or 0x8926", [3]],
    ["ether[12:2] = 33024", [1]],
    ["ip and udp[0:2] != 0x8100", [0, 1, 2, 3]],
    ["ether[0:2] != 0x8100 and udp", [0, 1, 2, 3]],
  ])("'%s' takes the frames %j", (expression, expected) => {
    const filter = filterOf(expression);
    expect([...frames.keys()].filter((place) => filter.accepts(frameOf(frames[place])))).toEqual(expected);
  });

  test.each(["host 10.0.0.7", "vlan 10 and udp", "mpls", "ether proto 0x8847"])(
    "'%s' takes a tagged frame in Ethernet over MPLS",
    (expression) => {
      expect(filterOf(expression).accepts(frameOf(wrapped(FRAME4, PSEUDOWIRE, "8100 000a")))).toBe(true);
    },
  );

  test.each(["inbound", "not outbound", "udp and ifindex 2"])("'%s' is refused", (expression) => {
    expect(() => compileFilter(expression)).toThrow(/cannot use --filter .*(inbound|ifindex)/);
  });

  test("reads no more of a tagged frame than was captured", () => {
    const filter = filterOf("src host 10.0.0.7");
    expect(cuts(frames[3]).findIndex((cut) => filter.accepts(frameOf(cut)))).toBe(14 + 10 + 16);
  });
});

describeWith(["tshark"], "tshark", () => {
  test("finds the same packet in the frames that these tests build", () => {
    const rows = [
      ...Object.entries(WRAPPERS).map(([name, header]) => [name, 1, wrapped(FRAME4, header)]),
      ...TUNNELS.map(([name, bytes]) => [name, 1, bytes]),
      // It takes NFLOG to be in the byte order of the file.
      ...LINKS.filter(([name]) => name !== "big-endian NFLOG"),
    ];
    const ng = pcapng();
    const blocks = rows.flatMap(([, linkType, bytes], on) => [ng.interface(linkType), ng.enhanced(bytes, { on })]);
    const file = scratchFile(Buffer.concat([ng.section(), ...blocks]));
    const fields = ["-d", "mpls.label==16,pwethcw", "-T", "fields", "-E", "occurrence=l", "-e", "udp.dstport"];
    const ports = execFileSync("tshark", ["-r", file, ...fields], { encoding: "utf8", stdio: "pipe" }).split("\n");
    expect(rows.filter((_, place) => ports[place] !== "50001").map(([name]) => name)).toEqual([]);
  });
});
