// IP frames with a DS field, laid out by RFC 2474, in everything that may lie between the addresses and the IP header.
import { halfWords } from "../../src/codec/frame-builder.ts";
import { framed, packet } from "./ip.ts";
import { hex, PSEUDOWIRE, SWITCH_TAGS, wrapped } from "./wrapped.ts";

const typeOf = (version) => (version === 4 ? 0x0800 : 0x86dd);
const under = (headers) => (ip, version) => wrapped(framed(typeOf(version), ip), headers);

export const CARRIERS = {
  Ethernet: under(""),
  "a VLAN tag": under("8100 e007"),
  "two VLAN tags": under("88a8 0064 8100 0007"),
  SNAP: (ip, version) => framed(8 + ip.length, hex("aaaa03 000000"), halfWords(typeOf(version)), ip),
  MPLS: (ip) => framed(0x8847, hex("00013e40 00010f40"), ip),
  PPPoE: (ip, version) => framed(0x8864, halfWords(0x1100, 1, 2 + ip.length, version === 4 ? 0x21 : 0x57), ip),
  "a pseudowire": under(PSEUDOWIRE),
  ...Object.fromEntries(Object.entries(SWITCH_TAGS).map(([name, tag]) => [name, under(tag)])),
};

/** The bits next to the DSCP are set: ECN by default, and IPv6's flow label. IPv4's checksum is not corrected. */
export function marked(dscp, { version = 4, ecn = 3, size = 18, carrier = "Ethernet", from = 1 } = {}) {
  const ip = packet({ version, from, data: Buffer.alloc(size) });
  const field = 4 * dscp + ecn;
  if (version === 4) ip[1] = field;
  else ip.writeUInt32BE(6 * 2 ** 28 + field * 2 ** 20 + 0xfffff);
  return CARRIERS[carrier](ip, version);
}

/** The rows of a walked column that are not 0. */
export const counted = (column) => Object.fromEntries(Object.entries(column).filter(([, count]) => count > 0));
