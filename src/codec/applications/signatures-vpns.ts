import { type Message, within } from "./message.ts";
import { advances, keyOf, numbered, type Signature, sureIf, Verdict } from "./signature.ts";

/** RFC 7296, 3.1 and RFC 2408, 3.1. Beside ESP, four zero octets come first: RFC 3948, 2.2. */
function ike(m: Message): number {
  const at = m.i32(0) === 0 ? 4 : 0;
  if (m.i32(at + 24) !== m.length - at) return Verdict.No;
  const exchange = m.u8(at + 18);
  if (m.u8(at + 17) === 0x20) return sureIf(within(exchange, 34, 44));
  return sureIf(m.u8(at + 17) === 0x10 && (within(exchange, 1, 6) || within(exchange, 32, 33)));
}

/** The key follows the initiator's index from the initiation to the response, and on to data, which counts from 0. */
function wireguard(m: Message): number {
  const type = m.u8(0);
  if (m.size < 16) return Verdict.No;
  if (type === 4) return m.length >= 32 && m.i32(12) === 0 ? numbered(m.i32(4), m.u8(8)) : Verdict.No;
  if (type === 2) return m.length === 92 ? numbered(m.i32(8), -1) : Verdict.No;
  if (m.length !== 148) return Verdict.No;
  // The second MAC is zero unless the responder is under load.
  return m.allIn(132, 16, 0, 0) && m.looksRandom(124) ? Verdict.Sure : numbered(m.i32(4), -2);
}

/** Over TCP a length comes first. */
const openvpnStart = (m: Message): number => (m.isTcp ? 2 : 0);
const isOpenvpnFramed = (m: Message): boolean => !m.isTcp || within(m.u16(0), 14, m.length - 2);

/** The first octets of a server's reset and of a client's reset with tls-crypt-v2, which QUIC's may equal. */
const isLikeQuic = (opcode: number): boolean => opcode >= 0x40;
const CAN_BEAR_OUT = 8;

/** The key has the sender's session ID, and three bits that tell a packet from a copy of the one before. */
function openvpnControl(m: Message): number {
  const at = openvpnStart(m);
  if (m.length < at + 14 || !isOpenvpnFramed(m) || !m.looksRandom(at + 1)) return Verdict.No;
  const opcode = m.u8(at);
  const contents = keyOf(opcode + m.i32(at + 10) + m.length) >> 13;
  return (keyOf(m.i32(at + 1) ^ m.i32(at + 5)) & ~0xf) | (isLikeQuic(opcode) ? 0 : CAN_BEAR_OUT) | contents;
}

/** P_DATA_V2 has a peer ID, and with an AEAD cipher a packet ID in the clear. */
function openvpnData(m: Message): number {
  const at = openvpnStart(m);
  return m.length >= at + 24 && isOpenvpnFramed(m) ? numbered(m.i32(at), m.u8(at + 7)) : Verdict.No;
}

/** With key 0: control, acknowledgement, and the three resets. */
const OPENVPN_CONTROL = ["20", "28", "38", "40", "50"];
const OPENVPN_DATA = "01001??? 00 0? ?? 0?";
const framed = (pattern: string): string => `00000??? ?? ${pattern}`;

export const VPNS: readonly Signature[] = [
  { name: "ipsec", udp: ["??"], test: ike },
  { name: "wireguard", udp: ["01 00 00 00", "02 00 00 00", "04 00 00 00"], test: wireguard, agrees: advances },
  {
    name: "openvpn",
    tcp: OPENVPN_CONTROL.map(framed),
    udp: OPENVPN_CONTROL,
    test: openvpnControl,
    agrees: (earlier, later) => within(earlier ^ later, 1, 0xf) && (later & CAN_BEAR_OUT) !== 0,
  },
  { name: "openvpn", tcp: [framed(OPENVPN_DATA)], udp: [OPENVPN_DATA], test: openvpnData, agrees: advances },
];
