// TLS, DTLS, QUIC, and HTTP with the protocols that borrow its first line.
import { type Message, MISSING, within } from "./message.ts";
import { keyOf, type Signature, sureIf, sureOf, text, Verdict } from "./signature.ts";

/** RFC 5246, 6.2.3. */
const LONGEST_TLS_RECORD = 2 ** 14 + 2048;
const LONGEST_CONNECTION_ID = 20;
const QUIC_2 = 0x6b33_43cf;
const LONGEST_METHOD = 20;
/** How far the end of a request line is looked for. */
const LONGEST_LINE = 256;

/** " HTTP/1." as two words, which are quicker to compare than eight octets. */
const SPACE_HTT = 0x2048_5454;
const P_SLASH_1_DOT = 0x502f_312e;

const HTTP2 = sureOf("http2");
const SSDP = sureOf("ssdp");
const SIP = sureOf("sip");
const RTSP = sureOf("rtsp");

/** RFC 9000, 17.2. RFC 9369, 3.2 adds one to each packet type. */
function quicLongHeader(m: Message): number {
  const sourceId = 6 + m.u8(5);
  if (!within(m.u8(5), 0, LONGEST_CONNECTION_ID) || m.u8(sourceId) > LONGEST_CONNECTION_ID) return Verdict.No;
  let at = sourceId + 1 + m.u8(sourceId);
  if (at + 17 > m.length) return Verdict.No;
  const type = ((m.u8(0) >> 4) - (m.i32(1) === QUIC_2 ? 1 : 0)) & 3;
  const isRetry = type === 3;
  if (isRetry) return sureIf(m.u8(0) >= 0xc0 && m.looksRandom(Math.min(m.size, m.length) - 8));
  const isInitial = type === 0;
  if (isInitial) at += varintSize(m, at) + varint(m, at);
  return sureIf(m.isCutAt(at + 3) || within(varint(m, at), 17, m.length - at));
}

const varintSize = (m: Message, at: number): number => 1 << ((m.u8(at) >> 6) & 3);

/** RFC 9000, 16. A length within a datagram has at most 16 significant bits. */
function varint(m: Message, at: number): number {
  const size = varintSize(m, at);
  return size === 1 ? m.u8(at) : m.u16(at + size - 2) & (size === 2 ? 0x3fff : 0xffff);
}

/** METHOD TARGET VERSION, as in RFC 9112, 3. */
function requestLine(m: Message): number {
  let space = 1;
  while (space < LONGEST_METHOD && isInMethod(m.u8(space))) space++;
  if (m.u8(space) !== 0x20) return Verdict.No;
  const target = space + 1;
  const lineFeed = m.find(0x0a, target, LONGEST_LINE);
  if (lineFeed !== MISSING) {
    const end = m.u8(lineFeed - 1) === 0x0d ? lineFeed - 1 : lineFeed;
    if (m.i32(end - 9) === SPACE_HTT && m.i32(end - 5) === P_SLASH_1_DOT) return m.isTcp ? Verdict.Sure : SSDP;
    if (m.has(end - 8, " SIP/2.0")) return SIP;
    if (m.has(end - 9, " RTSP/")) return RTSP;
    return m.isTcp && m.has(0, "PRI * HTTP/2.0") ? HTTP2 : Verdict.No;
  }
  if (m.has(target, "sip:") || m.has(target, "sips:")) return SIP;
  if (m.has(target, "rtsp://")) return RTSP;
  if (!m.isTcp) return Verdict.No;
  return sureIf(m.has(target, "http://") || (m.u8(target) === 0x2f && HTTP_METHODS.includes(m.i32(0))));
}

const isInMethod = (octet: number): boolean => within(octet, 0x41, 0x5a) || octet === 0x2d || octet === 0x5f;

/** By their first four octets. */
const HTTP_METHODS = ["GET ", "POST", "HEAD", "PUT ", "DELE", "PATC", "OPTI", "PROP"].map((start) =>
  Buffer.from(start).readInt32BE(),
);
const CAPITALS = "010????? 010????? 010?????";

export const WEB: readonly Signature[] = [
  {
    name: "tls",
    tcp: ["000101?? 03 00000???"],
    test: (m) => sureIf(m.u8(2) <= 4 && within(m.u16(3), 1, LONGEST_TLS_RECORD)),
  },
  // A hello in the form of SSL 2: RFC 5246, E.2.
  { name: "tls", tcp: ["8? ?? 01 03 000000??"], test: (m) => sureIf((m.u16(0) & 0x7fff) + 2 === m.length) },
  {
    name: "dtls",
    udp: ["000101?? fe 111111?1 00", "19 fe fd 00", "000101?? 01 00 00"],
    test: (m) => sureIf(m.u8(0) === 0x19 || (m.u16(5) === 0 && within(m.u16(11), 1, m.length - 13))),
  },
  {
    name: "quic",
    // Versions 1 and 2, the drafts, and Meta's.
    udp: ["1??????? 00 00 00 01", "1??????? 6b 33 43 cf", "1??????? ff 00 00 00??????", "1??????? fa ce b0 0?"],
    test: quicLongHeader,
  },
  // The versions that force a negotiation: RFC 9000, 15.
  {
    name: "quic",
    udp: ["11?????? ?a ?a ?a ?a"],
    test: (m) => sureIf(m.length >= 1200 && within(m.u8(5), 8, LONGEST_CONNECTION_ID)),
  },
  // Google's versions Q046 to Q059 and T050 to T059, and the header of those before.
  { name: "quic", udp: ["11?????? 51 30 0011010? 3?", "11?????? 54 30 35 3?"] },
  { name: "quic", udp: ["00001??1"], test: (m) => sureIf(m.has(9, "Q0") && m.afterDigits(11, 2) === 13) },
  { name: "http", tcp: text("HTTP/1.") },
  { name: "http", tcp: [CAPITALS], udp: [CAPITALS], test: requestLine },
  // A server's first frame, SETTINGS: RFC 9113, 3.4.
  {
    name: "http2",
    tcp: ["00 00 ?? 04 00 00 00 00"],
    test: (m) => sureIf(m.u8(2) % 6 === 0 && m.u8(2) > 0 && m.u8(8) === 0 && within(m.u16(9), 1, 9)),
  },
  { name: "ssdp", udp: text("HTTP/1.", "M-SEARCH", "NOTIFY *") },
  { name: "sip", tcp: text("SIP/2.0 "), udp: text("SIP/2.0 ") },
  { name: "rtsp", tcp: text("RTSP/1.0", "RTSP/2.0") },
];

/** The connection ID stays, while header protection changes the low bits of the first octet: RFC 9001, 5.4.1. */
export const QUIC_SHORT_HEADER: Signature = {
  name: "quic",
  udp: ["01??????"],
  test: (m) =>
    m.length >= 25 && m.looksRandom(1) ? (keyOf(m.i32(1) ^ m.i32(5)) & ~7) | (keyOf(m.u8(0)) >> 13) : Verdict.No,
  agrees: (earlier, later) => within(earlier ^ later, 1, 7),
  needsSecond: true,
};
