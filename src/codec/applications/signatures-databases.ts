import { type Message, within } from "./message.ts";
import { answers, anyCase, type Signature, sureIf, text, turn, Verdict, weakIf } from "./signature.ts";

const CRLF = 0x0d0a;

/** A packet's length has three octets, and leaves out the header. */
const mysqlSize = (m: Message): number => (m.le32(0) & 0xff_ffff) + 4;

/** A client's messages end with Sync, and a server's with ReadyForQuery. A simple query stands alone. */
function postgresqlMessages(m: Message): number {
  if (!within(m.i32(1), 4, m.length - 1)) return Verdict.No;
  if (m.has(m.length - 6, "Z\0\0\0\x05") || m.has(m.length - 5, "S\0\0\0\x04")) return Verdict.Sure;
  return weakIf((m.u8(0) === 0x51 || m.u8(0) === 0x52) && m.i32(1) === m.length - 1);
}

/** MS-TDS, 2.2.3.1. A packet that is not its message's last has the negotiated size, and may span segments. */
function tds(m: Message): number {
  const isLast = (m.u8(1) & 1) === 1;
  const size = m.u16(2);
  if (size <= 8 || (size !== m.length && (size < 512 || (isLast && size < m.length)))) return Verdict.No;
  // PRELOGIN starts with the option VERSION, of six octets. A request starts with a transaction descriptor.
  if (m.u8(0) === 0x12 && m.u8(8) === 0 && m.u16(11) === 6) return Verdict.Sure;
  if (m.le32(12) === 0x12 && m.u16(16) === 0x0200) return Verdict.Sure;
  // Before TDS 7.2 it starts with its SQL, or with the length of a procedure's name and that name.
  if (m.u8(0) <= 3 && size === m.length && isUcs2(m, m.u8(0) === 3 ? 10 : 8)) return Verdict.Sure;
  return weakIf(size === m.length);
}

/** Whether four ASCII characters of 16 bits follow. */
function isUcs2(m: Message, at: number): boolean {
  for (let i = at; i < at + 8; i += 2) if (!m.isText(i, 1) || m.u8(i + 1) !== 0) return false;
  return true;
}

/** OP_MSG and OP_COMPRESSED go both ways. The older opcodes from 2001 are requests, in response to 0 or -1. */
function mongodb(m: Message): number {
  const opcode = m.le32(12);
  return sureIf(m.le32(0) > 20 && within(opcode, 2001, 2013) && (opcode >= 2012 || within(m.le32(8), -1, 0)));
}

/** An array of bulk strings. */
function redisCommand(m: Message): number {
  const count = m.afterDigits(1, 6);
  return sureIf(m.has(count, "\r\n$") && m.u16(m.afterDigits(count + 3, 9)) === CRLF);
}

export const DATABASES: readonly Signature[] = [
  // The greeting of protocol 10, with the server's version.
  {
    name: "mysql",
    tcp: ["?? 00 00 00 0a 3?"],
    test: (m) => sureIf(mysqlSize(m) === m.length && m.u8(m.afterDigits(5, 2)) === 0x2e),
  },
  // The client's answer, with CLIENT_PROTOCOL_41, a character set and a filler.
  {
    name: "mysql",
    tcp: ["?? 0? 00 01 ?? ??????1?"],
    test: (m) => sureIf(within(mysqlSize(m), 36, m.length) && m.u8(12) > 0 && m.allIn(13, 19, 0, 0)),
  },
  // A query, a statement to prepare, or an error in place of the greeting.
  {
    name: "mysql",
    tcp: ["?? ?? 00 00 03", "?? ?? 00 00 16", "?? 00 00 00 ff"],
    test: (m) => weakIf(mysqlSize(m) === m.length && m.isText(7, 4)),
  },
  // SSLRequest, GSSENCRequest and CancelRequest, then StartupMessage.
  { name: "postgresql", tcp: ["00 00 00 08 04 d2 16 2f", "00 00 00 08 04 d2 16 30", "00 00 00 ?? 04 d2 16 2e"] },
  {
    name: "postgresql",
    tcp: ["00 00 ?? ?? 00 03 00 0?"],
    test: (m) => sureIf(m.i32(0) === m.length && m.isText(8, 4)),
  },
  { name: "postgresql", tcp: ["0??????? 00 00"], test: postgresqlMessages },
  {
    name: "mssql",
    tcp: ["01", "03", "04", "07", "0e", "10", "12"].map((type) => `${type} 000??00? ?? ?? ?? ?? ?? 00`),
    test: tds,
  },
  { name: "mongodb", tcp: ["?? ?? ?? 00"], test: mongodb },
  { name: "redis", tcp: ["2a 3?"], test: redisCommand },
  { name: "redis", tcp: anyCase("PING\r\n", "INFO\r\n"), test: () => turn(false), agrees: answers },
  { name: "redis", tcp: text("+PONG\r\n", "-NOAUTH ", "-DENIED "), test: () => turn(true), agrees: answers },
];
