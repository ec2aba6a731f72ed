// DNS, and the protocols that share its format: RFC 1035, 4.1.
import { type Message, MISSING, within } from "./message.ts";
import { answers, type Signature, sureIf, sureOf, turn, Verdict } from "./signature.ts";

const HEADER_SIZE = 12;
const LONGEST_NAME = 255;
const RESPONSE = 0x8000;
const RECURSION_DESIRED = 0x0100;
/** In a class: mDNS's "unicast response" or "cache flush". */
const MDNS_BIT = 0x8000;

const MDNS = sureOf("mdns");
const LLMNR = sureOf("llmnr");
const NETBIOS = sureOf("netbios");

/** RFC 1001, 14.1: 32 letters from A to P, of which a short snap length may leave only some. */
function isNetbiosName(m: Message, at: number): boolean {
  return m.u8(at) === 32 && m.allIn(at + 1, Math.max(8, Math.min(32, m.size - at - 1)), 0x41, 0x50);
}

/** The format is the same on all three ports, so the port decides if it can. */
function byPort(m: Message): number {
  if (m.hasPort(53)) return Verdict.Sure;
  if (m.hasPort(5353)) return MDNS;
  return m.hasPort(5355) ? LLMNR : Verdict.No;
}

function dnsMessage(m: Message, start: number): number {
  const flags = m.u16(start + 2);
  const questions = m.u16(start + 4);
  const records = m.u16(start + 6) + m.u16(start + 8);
  const first = start + HEADER_SIZE;
  if (first > m.size || questions > 255 || m.u8(start + 8) !== 0 || m.u8(start + 10) !== 0) return Verdict.No;
  if (questions + records === 0) return flags !== 0 && m.length <= first + 64 ? byPort(m) : Verdict.No;
  if (isNetbiosName(m, first)) return NETBIOS;

  // The first name has nothing before it to point to.
  let at = first;
  let lastLabel = first;
  for (let size = m.u8(at); size > 0; size = m.u8(at)) {
    if (size > 63 || at - first > LONGEST_NAME) return Verdict.No;
    lastLabel = at;
    at += size + 1;
  }
  const recordClass = m.u16(at + 3);
  if (recordClass === MISSING ? !m.isCutAt(at + 4) : !isClass(recordClass & ~MDNS_BIT)) return Verdict.No;
  const verdict = byPort(m);
  if (verdict !== Verdict.No) return verdict;
  const isResponse = (flags & RESPONSE) !== 0;
  // Of a name that was cut short, only a plain recursive query is sure.
  const isPlain = recordClass === MISSING ? flags === RECURSION_DESIRED && records === 0 : m.u16(at + 1) > 0;
  if (!isPlain || !m.isText(first + 1, 1)) return questions === 1 ? turn(isResponse, m.u16(start)) : Verdict.No;

  if (!m.isTcp && !(flags & RECURSION_DESIRED)) {
    const isUnasked = m.u16(start) === 0 && (flags === 0 || questions === 0);
    if (isUnasked || recordClass & MDNS_BIT || m.has(lastLabel, "\x05local\0")) return MDNS;
    // RFC 4795 is for names of one label, and its senders use no EDNS.
    if (lastLabel === first && (flags & ~RESPONSE) === 0 && m.i32(start + 8) === 0) return LLMNR;
  }
  return sureIf(questions === 1);
}

/** IN, CH, HS, NONE or ANY. */
const isClass = (value: number): boolean => value === 1 || value === 3 || value === 4 || within(value, 254, 255);

export const NAMING: readonly Signature[] = [
  { name: "dns", udp: ["?? ?? ?? ?? 00 ?? 00"], test: (m) => dnsMessage(m, 0), agrees: answers },
  {
    name: "dns",
    tcp: ["?? ?? ?? ?? ?? ?? 00 01"],
    test: (m) => (m.u16(0) >= HEADER_SIZE + 5 ? dnsMessage(m, 2) : Verdict.No),
    agrees: answers,
  },
  // Some clients send the length in a segment of its own.
  { name: "dns", tcp: ["?? ?? ?? ?? 00 01 00"], test: (m) => dnsMessage(m, 0), agrees: answers },
  // A datagram, and a session request, after which SMB usually follows: RFC 1002, 4.4.2 and 4.3.2.
  { name: "netbios", udp: ["000100?? 000?????"], test: (m) => sureIf(isNetbiosName(m, 14)) },
  { name: "netbios", tcp: ["81 00 00"], test: (m) => sureIf(isNetbiosName(m, 4)), isProvisional: true },
];
