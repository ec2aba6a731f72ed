// Kerberos, LDAP and SNMP, which are written in BER.
import { type Message, MISSING, within } from "./message.ts";
import { type Signature, sureIf, Verdict } from "./signature.ts";

const INTEGER = 0x02;
const OCTET_STRING = 0x04;
const SEQUENCE = 0x30;

/** Where the contents of the element at an offset start, or MISSING. */
function contentsOf(m: Message, at: number): number {
  const first = at < 0 ? MISSING : m.u8(at + 1);
  if (within(first, 0, 0x7f)) return at + 2;
  return within(first, 0x81, 0x84) ? at + 2 + (first & 7) : MISSING;
}

/** Where the element at an offset ends, or MISSING. */
function endOf(m: Message, at: number): number {
  const contents = contentsOf(m, at);
  if (contents === MISSING || contents > m.size) return MISSING;
  if (contents === at + 2) return contents + m.u8(at + 1);
  let length = 0;
  for (let i = at + 2; i < contents; i++) length = (length << 8) | m.u8(i);
  return within(length, 0, 1 << 24) ? contents + length : MISSING;
}

/** RFC 4120, 5.4 and 5.9: a request, reply or error, whose first field is the version, 5. */
function kerberos(m: Message): number {
  const start = m.isTcp && m.u8(0) === 0 ? 4 : 0;
  const sequence = contentsOf(m, start);
  const field = contentsOf(m, sequence);
  return sureIf(m.u8(sequence) === SEQUENCE && within(m.u8(field), 0xa0, 0xa1) && m.i32(field + 1) === 0x0302_0105);
}

/** RFC 3416, 3 and RFC 3412, 6. */
function snmp(m: Message): number {
  const version = contentsOf(m, 0);
  if (m.u16(version) !== 0x0201 || !within(endOf(m, 0), version + 8, m.length)) return Verdict.No;
  const next = version + 3;
  if (m.u8(version + 2) === 3) return sureIf(m.u8(next) === SEQUENCE && m.u8(contentsOf(m, next)) === INTEGER);
  const pdu = endOf(m, next);
  return sureIf(m.u8(version + 2) <= 2 && m.u8(next) === OCTET_STRING && (m.isCutAt(pdu) || m.u8(pdu) >> 4 === 0xa));
}

/** RFC 4511, 4.1.1: a message ID, an operation, and perhaps controls. */
function ldap(m: Message): number {
  const id = contentsOf(m, 0);
  if (m.u8(id) !== INTEGER || !within(m.u8(id + 1), 1, 4)) return Verdict.No;
  const operation = endOf(m, id);
  const tag = m.u8(operation);
  if (!within(tag, 0x60, 0x79) && tag !== 0x42 && tag !== 0x4a && tag !== 0x50) return Verdict.No;
  const end = endOf(m, operation);
  return sureIf(
    end !== MISSING && (end === endOf(m, 0) || (end < endOf(m, 0) && (end >= m.size || m.u8(end) === 0xa0))),
  );
}

const KERBEROS_TAGS = ["0110101?", "0110110?", "7e"];

export const DIRECTORY: readonly Signature[] = [
  {
    name: "kerberos",
    tcp: [...KERBEROS_TAGS, ...KERBEROS_TAGS.map((tag) => `00 0? ?? ?? ${tag}`)],
    udp: KERBEROS_TAGS,
    test: kerberos,
  },
  { name: "snmp", tcp: ["30"], udp: ["30"], test: snmp },
  { name: "ldap", tcp: ["30"], udp: ["30"], test: ldap },
];
