// The host of an HTTP/1 request: RFC 9112, sections 3 and 5.
import { Ascii, Reading, type ServerName } from "./server-name.ts";

/** Four characters, as one big-endian word. */
enum Text {
  Conn = 0x434f_4e4e,
  EctSpace = 0x4543_5420,
  SpaceHtt = 0x2048_5454,
  PSlashOneDot = 0x502f_312e,
  Host = 0x686f_7374,
  LowerCaseBits = 0x2020_2020,
}

enum Size {
  ShortestMethod = 3,
  LongestMethod = 20,
  /** " HTTP/1.1" */
  Version = 9,
  /** "Host:" */
  HostField = 5,
}

const isCapital = (octet: number): boolean => octet >= Ascii.UpperA && octet <= Ascii.UpperZ;

/** `end` is above `start`. Any method in capitals will do, since the version at the end of the line is the proof. */
export function readRequest(bytes: DataView, start: number, end: number, name: ServerName): Reading {
  if (!isCapital(bytes.getUint8(start))) return Reading.Other;
  let at = start + 1;
  for (; at < end; at++) {
    const octet = bytes.getUint8(at);
    if (octet === Ascii.Space && at - start >= Size.ShortestMethod) break;
    const isOfMethod = isCapital(octet) || octet === Ascii.Hyphen || octet === Ascii.Underscore;
    if (!isOfMethod || at - start >= Size.LongestMethod) return Reading.Other;
  }
  const target = at + 1;
  while (at < end && bytes.getUint8(at) >= Ascii.Space) at++;
  if (at === end) return Reading.Incomplete;
  const targetEnd = at - Size.Version;
  const octet = bytes.getUint8(at);
  if ((octet !== Ascii.Return && octet !== Ascii.LineFeed) || targetEnd <= target) return Reading.Other;
  if (bytes.getInt32(targetEnd) !== Text.SpaceHtt || bytes.getInt32(targetEnd + 4) !== Text.PSlashOneDot) {
    return Reading.Other;
  }

  // Section 3.2.2: a host in the target overrides the Host field.
  if (bytes.getUint8(target) !== Ascii.Slash) {
    const isConnect = bytes.getInt32(start) === Text.Conn && bytes.getInt32(start + 4) === Text.EctSpace;
    const authority = isConnect ? target : afterScheme(bytes, target, targetEnd);
    if (authority < targetEnd) return readAuthority(bytes, authority, targetEnd, name);
  }
  return readFields(bytes, at, end, name);
}

function find(octet: Ascii, bytes: DataView, start: number, end: number): number {
  let at = start;
  while (at < end && bytes.getUint8(at) !== octet) at++;
  return at;
}

/** What follows "scheme://", or `end`. */
function afterScheme(bytes: DataView, start: number, end: number): number {
  const colon = find(Ascii.Colon, bytes, start, end);
  return colon + 3 < end && bytes.getUint16(colon + 1) === Ascii.Slash * 0x101 ? colon + 3 : end;
}

/** `start` is within the request line. */
function readFields(bytes: DataView, start: number, end: number, name: ServerName): Reading {
  for (let line = find(Ascii.LineFeed, bytes, start, end) + 1; line < end; ) {
    const first = bytes.getUint8(line);
    if (first === Ascii.Return || first === Ascii.LineFeed) return Reading.Nameless;
    let lineEnd = find(Ascii.LineFeed, bytes, line, end);
    if (lineEnd === end) break;
    let value = line + Size.HostField;
    const isHost = value <= lineEnd && (bytes.getInt32(line) | Text.LowerCaseBits) === Text.Host;
    if (isHost && bytes.getUint8(value - 1) === Ascii.Colon) {
      while (value < lineEnd && isBlank(bytes.getUint8(value))) value++;
      while (value < lineEnd && isBlank(bytes.getUint8(lineEnd - 1))) lineEnd--;
      return readHostAndPort(bytes, value, lineEnd, name);
    }
    line = lineEnd + 1;
  }
  return Reading.Incomplete;
}

const isBlank = (octet: number): boolean => octet === Ascii.Space || octet === Ascii.Tab || octet === Ascii.Return;

/** RFC 3986, section 3.2. A user and a password may come before the host, and a path or a query after it. */
function readAuthority(bytes: DataView, start: number, end: number, name: ServerName): Reading {
  let host = start;
  let at = start;
  for (; at < end; at++) {
    const octet = bytes.getUint8(at);
    if (octet === Ascii.Slash || octet === Ascii.Question || octet === Ascii.Hash) break;
    if (octet === Ascii.At) host = at + 1;
  }
  return readHostAndPort(bytes, host, at, name);
}

function readHostAndPort(bytes: DataView, start: number, end: number, name: ServerName): Reading {
  let port = end;
  while (port > start && bytes.getUint8(port - 1) >= Ascii.Zero && bytes.getUint8(port - 1) <= Ascii.Nine) port--;
  const hostEnd = port > start && bytes.getUint8(port - 1) === Ascii.Colon ? port - 1 : end;
  if (hostEnd === start) return Reading.Nameless;
  if (bytes.getUint8(start) === Ascii.OpenBracket && bytes.getUint8(hostEnd - 1) === Ascii.CloseBracket) {
    return name.readIpv6(bytes, start + 1, hostEnd - 1);
  }
  // Without brackets, the last group of an IPv6 address cannot be told from a port.
  return find(Ascii.Colon, bytes, start, hostEnd) < hostEnd ? Reading.Nameless : name.read(bytes, start, hostEnd);
}
