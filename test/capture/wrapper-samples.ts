// One packet beneath each tag, link type and tunnel.
import { pack } from "../support/captures.ts";
import { ipFrame, packet } from "../support/ip.ts";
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
export const [V4, V6] = [4, 6].map((version) => packet({ ...ENDS, version }));
export const [FRAME4, FRAME6] = [4, 6].map((version) => ipFrame({ ...ENDS, version }));
export const WRAPPERS = { ...SWITCH_TAGS, "Ethernet over MPLS": PSEUDOWIRE };

export const cuts = (bytes) => Array.from({ length: bytes.length }, (_, size) => bytes.subarray(0, size));

/** Each holds V4 or V6. */
export const LINKS = [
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

export const TUNNELS = [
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
