// Calls and streams. Over TCP, RFC 4571 puts a length before each packet.
import { type Message, within } from "./message.ts";
import { advances, answers, keyOf, numbered, type Signature, sureIf, turn, Verdict, weakIf } from "./signature.ts";

const STUN_HEADER_SIZE = 20;
const STUN_COOKIE = "21 12 a4 42";
const RTP_HEADER_SIZE = 12;
const SENDER_REPORT = 200;
const SOURCE_DESCRIPTION = 202;

/** RFC 3550, 5.1. RFC 5761, 4 keeps the payload types 64 to 95 free for RTCP. */
function rtp(m: Message): number {
  const at = m.isTcp ? 2 : 0;
  if (m.isTcp && !within(m.u16(0), RTP_HEADER_SIZE, m.length - 2)) return Verdict.No;
  const hasHeader = m.size >= at + RTP_HEADER_SIZE && m.length >= at + RTP_HEADER_SIZE + 4 * (m.u8(at) & 0xf);
  return hasHeader && !within(m.u8(at + 1) & 0x7f, 64, 95) ? numbered(m.i32(at + 8), m.u8(at + 3)) : Verdict.No;
}

/** RFC 3550, 6.1: a report, then a description of the same source. SRTCP hides all but the first eight octets. */
function rtcp(m: Message): number {
  const size = 4 * m.u16(2) + 4;
  if (m.size < 8 || !within(size, 8, m.length)) return Verdict.No;
  const type = m.u8(1);
  if (type < SOURCE_DESCRIPTION && size < (type === SENDER_REPORT ? 28 : 8) + 24 * (m.u8(0) & 0x1f)) return Verdict.No;
  return m.u8(size + 1) === SOURCE_DESCRIPTION && m.i32(size + 4) === m.i32(4) ? Verdict.Sure : keyOf(m.i32(4));
}

export const MEDIA: readonly Signature[] = [
  { name: "stun", tcp: [`00?????? ?? ?? ?? ${STUN_COOKIE}`], udp: [`00?????? ?? ?? ?? ${STUN_COOKIE}`] },
  { name: "stun", tcp: ["?? ?? 00?????? ?? ?? ?? 21 12"], test: (m) => sureIf(m.u16(8) === 0xa442) },
  // RFC 3489 has no cookie.
  {
    name: "stun",
    udp: ["0000000? 000?00?? 0? ??????00"],
    test: (m) => (m.u16(2) + STUN_HEADER_SIZE === m.length ? turn(m.u8(0) === 1, m.i32(4)) : Verdict.No),
    agrees: answers,
  },
  // TURN's ChannelData, which may be padded: RFC 8656, 12.4.
  {
    name: "stun",
    tcp: ["40 0? 0? ??"],
    udp: ["40 0? 0? ??"],
    test: (m) => (m.length >= 16 && within(m.length - 4 - m.u16(2), 0, 3) ? m.u16(0) : Verdict.No),
  },
  // RTP inside an RTSP connection: RFC 7826, 14.
  { name: "rtsp", tcp: ["24 00000??? 0? ?? 10??????"], test: (m) => weakIf(m.u16(2) + 4 <= m.length) },
  // RTP may share the flow, and is then most of it.
  { name: "rtcp", udp: ["10?????? 11001??? 0000000?"], test: rtcp, isProvisional: true },
  { name: "rtp", tcp: ["00000??? ?? 10??????"], udp: ["10??????"], test: rtp, agrees: advances, needsSecond: true },
];
