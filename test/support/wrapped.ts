// Headers that switches, tunnels and capture programs put around a packet, laid out from their specifications.
import { halfWords } from "../../src/codec/frame-builder.ts";
import { pack, station } from "./captures.ts";
import { framed, ipFrame } from "./ip.ts";

export const hex = (text) => Buffer.from(text.replaceAll(" ", ""), "hex");

const INNER_ADDRESSES = "020000000011 020000000012";

/** Each goes between a frame's addresses and its EtherType. */
export const SWITCH_TAGS = {
  "VN-Tag": "8926 00000014",
  "802.1BR": "893f 000000010000",
  TrustSec: "8909 01 01 0001 0007",
  "a 64-bit Arista timestamp": "d28b 0001 0010 6553f100 00000005",
  "a 48-bit Arista timestamp": "d28b 0001 0020 f100 00000005",
  "an Arista timestamp in UTC": "d28b 0001 0110 6553f100 00000005",
  MACsec: "88e5 00 00 00000001",
  "MACsec with a channel ID": "88e5 20 00 00000001 0200000000010001",
  FabricPath: `8903 0060 ${INNER_ADDRESSES}`,
  "MAC-in-MAC": `88e7 0000000a ${INNER_ADDRESSES}`,
};
export const PSEUDOWIRE = `8847 00013040 00010140 00000007 ${INNER_ADDRESSES}`;

export function wrapped(frame, ...headers) {
  return Buffer.concat([frame.subarray(0, 12), hex(headers.join("")), frame.subarray(12)]);
}

export function inGre(header, inner) {
  const payload = Buffer.concat([hex(header), inner]);
  return framed(0x0800, halfWords(0x4500, 20 + payload.length, 0, 0, 0x402f, 0, 0x0a00, 1, 0x0a00, 2), payload);
}

export function inUdp(port, header, inner, version = 4) {
  return ipFrame({ source: station(9), version, ports: [50_000, port], data: Buffer.concat([hex(header), inner]) });
}

export function inGtp(flags, options, packet, version = 4) {
  const length = (hex(options).length + packet.length).toString(16).padStart(4, "0");
  return inUdp(2152, `${flags} ff ${length} 00000001 ${options}`, packet, version);
}

/** Attributes are [type, value]. */
export function nflog(little, family, ...attributes) {
  const parts = attributes.map(([type, value]) =>
    Buffer.concat([pack(little, [2, 4 + value.length], [2, type], value)], (value.length + 7) & ~3),
  );
  return Buffer.concat([Buffer.of(family, 0, 0, 42), ...parts]);
}

export function pktap(linkType, inner, size = 108) {
  return Buffer.concat([Buffer.concat([pack(true, [4, size], [4, 1], [4, linkType])], size), inner]);
}

export function ppi(linkType, inner, fields = Buffer.alloc(0)) {
  return pack(true, [2, 0], [2, 8 + fields.length], [4, linkType], fields, inner);
}

export function pflog(family, packet, length = 61) {
  return Buffer.concat([Buffer.concat([Buffer.of(length, family)], (length + 3) & ~3), packet]);
}
