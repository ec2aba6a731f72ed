// Line protocols in which the server speaks first. FTP and SMTP greet alike, and FTP and POP3 log in alike, so a
// greeting that does not name its protocol needs a command to go with it.
import { type Message, MISSING } from "./message.ts";
import { answers, anyCase, type Signature, sureIf, text, turn, Verdict } from "./signature.ts";

const LONGEST_GREETING = 160;
const LONGEST_IMAP_TAG = 16;

const isLine = (m: Message): boolean => m.size < m.length || m.u8(m.length - 1) === 0x0a;

/** Whether the first line has a word in it. */
function mentions(m: Message, word: string): boolean {
  const lineFeed = m.find(0x0a, 0, LONGEST_GREETING);
  const end = lineFeed === MISSING ? Math.min(m.size, LONGEST_GREETING) : lineFeed;
  for (let at = 4; at + word.length <= end; at++) if (m.has(at, word)) return true;
  return false;
}

const line = (m: Message): number => sureIf(isLine(m));
const command = (m: Message): number => (isLine(m) ? turn(false) : Verdict.No);

function reply(m: Message, protocol: string): number {
  if (!m.isText(0, 4) || !isLine(m)) return Verdict.No;
  return (m.has(0, "220") || m.has(0, "+OK")) && mentions(m, protocol) ? Verdict.Sure : turn(true);
}

/** Each code, followed by a space or a hyphen. */
const codes = (...list: number[]): string[] => text(...list.flatMap((code) => [`${code} `, `${code}-`]));

const IMAP_COMMANDS = ["CAPABILITY\r", "STARTTLS\r", "UID FETCH ", "UID SEARCH ", "UID STORE ", "AUTHENTICATE "];

/** RFC 9051, 2.2.1: a tag of the client's choice, then the command. */
function imapCommand(m: Message): number {
  const space = m.find(0x20, 1, LONGEST_IMAP_TAG);
  if (space === MISSING || !m.isText(0, space) || !isLine(m)) return Verdict.No;
  for (const name of IMAP_COMMANDS) if (m.has(space + 1, name)) return Verdict.Sure;
  return Verdict.No;
}

const DIALOGUE = { agrees: answers, needsSecond: true };

export const GREETINGS: readonly Signature[] = [
  { name: "smtp", tcp: text("220 ", "220-"), test: (m) => sureIf(mentions(m, "SMTP")) },
  { name: "smtp", tcp: anyCase("EHLO ", "HELO ", "MAIL FRO", "RCPT TO:"), test: line },
  {
    name: "ftp",
    tcp: codes(150, 200, 211, 215, 220, 226, 227, 229, 230, 234, 257, 331, 421, 530),
    test: (m) => reply(m, "FTP"),
    ...DIALOGUE,
  },
  { name: "ftp", tcp: anyCase("AUTH TLS", "PASV\r\n", "EPSV\r\n", "SYST\r\n", "FEAT\r\n"), test: line },
  {
    name: "ftp",
    tcp: anyCase("USER ", "PASS ", "OPTS ", "AUTH SSL", "CWD ", "PWD\r", "TYPE ", "PORT ", "RETR ", "STOR "),
    test: command,
    ...DIALOGUE,
  },
  { name: "smtp", tcp: codes(220, 250, 354, 421, 554), test: (m) => reply(m, "SMTP"), ...DIALOGUE },
  { name: "smtp", tcp: anyCase("STARTTLS", "DATA\r\n", "RSET\r\n"), test: command, ...DIALOGUE },
  { name: "pop3", tcp: text("+OK", "-ERR "), test: (m) => reply(m, "POP"), ...DIALOGUE },
  { name: "pop3", tcp: anyCase("CAPA\r\n", "STLS\r\n", "UIDL\r\n", "APOP "), test: line },
  { name: "pop3", tcp: anyCase("USER ", "PASS ", "AUTH\r\n", "STAT\r\n", "RETR "), test: command, ...DIALOGUE },
  { name: "imap", tcp: text("* OK ", "* PREAUT", "* CAPABI", "* BYE "), test: line },
  { name: "imap", tcp: [Array(8).fill("0???????").join(" ")], test: imapCommand },
];
