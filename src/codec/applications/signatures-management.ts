// Addresses, time and logs.
import { type Message, MISSING, within } from "./message.ts";
import { answers, type Signature, sureIf, turn, Verdict } from "./signature.ts";

const DHCP_COOKIE = 0x6382_5363;
const BOOTP_SIZE = 236;
const MOST_DHCPV6_OPTIONS = 32;

/** RFC 2131, 2. Plain BOOTP, and a message that was cut short, have no cookie. */
function dhcp(m: Message): number {
  if (m.i32(BOOTP_SIZE) === DHCP_COOKIE) return Verdict.Sure;
  return m.length >= BOOTP_SIZE && m.u16(1) === 0x0106 ? turn(m.u8(0) === 2, m.i32(4)) : Verdict.No;
}

/** RFC 8415, 8 and 9: options fill the message, and one of them is a DUID or a relayed message. */
function dhcpv6(m: Message): number {
  const type = m.u8(0);
  const isRelayed = type === 12 || type === 13;
  let at = isRelayed ? 34 : 4;
  let isMarked = false;
  for (let count = 0; count < MOST_DHCPV6_OPTIONS && at + 4 <= m.size; count++) {
    const code = m.u16(at);
    if (!within(code, 1, 255)) return Verdict.No;
    if (isRelayed ? code === 9 : code <= 2 && m.u16(at + 2) >= 6 && within(m.u16(at + 4), 1, 4)) isMarked = true;
    at += 4 + m.u16(at + 2);
  }
  if (type === 0 || at === 4 || (at !== m.length && !m.isCutAt(at + 3))) return Verdict.No;
  return isMarked ? Verdict.Sure : turn(type === 2 || type === 7, m.i32(0) & 0xff_ffff);
}

/** RFC 5905, 7.3. A server's origin timestamp is its client's transmit timestamp. */
function ntp(m: Message): number {
  const mode = m.u8(0) & 7;
  if (!within((m.u8(0) >> 3) & 7, 1, 4) || !within(mode, 1, 5)) return Verdict.No;
  if (m.length < 48 || m.length % 4 !== 0 || m.u8(1) > 16) return Verdict.No;
  // A clock that is in step was set within the last few hours, and has a precision of 2^-32 to 2^-1 s.
  const isInStep = m.u8(16) > 0 && m.size >= 48 && within((m.i32(40) - m.i32(16)) | 0, 0, 1 << 14);
  if (isInStep && m.u8(2) <= 17 && m.u8(3) >= 0xe0) return Verdict.Sure;
  const at = mode === 4 ? 24 : 40;
  return turn(mode === 4, m.i32(at) ^ m.i32(at + 4));
}

/** RFC 5424, 6 and RFC 3164, 4.1: a priority in angle brackets. Over TCP a length may come first: RFC 6587, 3.4.1. */
function syslog(m: Message): number {
  const space = m.afterDigits(0, 5);
  if (space !== MISSING && m.u8(space) !== 0x20) return Verdict.No;
  const at = space === MISSING ? 0 : space + 1;
  const end = m.afterDigits(at + 1, 3);
  return sureIf(m.u8(at) === 0x3c && m.u8(end) === 0x3e && m.isText(end + 1, 4));
}

export const MANAGEMENT: readonly Signature[] = [
  { name: "dhcp", udp: ["01 ?? 000????? 000?????", "02 ?? 000????? 000?????"], test: dhcp, agrees: answers },
  { name: "dhcpv6", udp: ["0? ?? ?? ?? 00", "0000110? 000?????"], test: dhcpv6, agrees: answers },
  { name: "ntp", udp: ["?? 000?????"], test: ntp, agrees: answers },
  // The control and private modes of ntpq and ntpdc have too little in their headers to be told on other ports.
  {
    name: "ntp",
    udp: ["??01?11?", "??10011?"],
    test: (m) => sureIf(m.hasPort(123) && m.length % 4 === 0 && m.u8(4) === 0),
  },
  { name: "syslog", tcp: ["3?"], udp: ["3c 3?"], test: syslog },
];
