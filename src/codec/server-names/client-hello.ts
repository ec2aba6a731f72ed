// The server name in a ClientHello: RFC 8446, section 4.1.2, and RFC 6066, section 3.
import { Reading, type ServerName } from "./server-name.ts";

export enum Handshake {
  ClientHello = 1,
  /** The type and three octets of length. */
  HeaderSize = 4,
}

enum Hello {
  /** After the version and the random. */
  SessionId = 34,
  ServerNameExtension = 0,
  HostNameType = 0,
}

/** For a handshake message of TLS or QUIC, of which the octets up to `end` have come. */
export function readHandshake(bytes: DataView, start: number, end: number, name: ServerName): Reading {
  if (start < end && bytes.getUint8(start) !== Handshake.ClientHello) return Reading.Other;
  const body = start + Handshake.HeaderSize;
  if (body >= end) return Reading.Incomplete;
  if (bytes.getUint8(body) !== 3) return Reading.Other;
  return readClientHello(bytes, body, end, bytes.getInt32(start) & 0xff_ffff, false, name);
}

/** For a body of `length` octets, of which those up to `end` have come. Only DTLS has a cookie. */
export function readClientHello(
  bytes: DataView,
  start: number,
  end: number,
  length: number,
  hasCookie: boolean,
  name: ServerName,
): Reading {
  const bodyEnd = start + length;
  const known = Math.min(end, bodyEnd);
  const cutShort = end < bodyEnd ? Reading.Incomplete : Reading.Nameless;

  let at = start + Hello.SessionId;
  if (at >= known) return cutShort;
  at += 1 + bytes.getUint8(at);
  if (hasCookie && at < known) at += 1 + bytes.getUint8(at);
  // The cipher suites, the compression methods, and the length of the extensions.
  if (at + 2 > known) return cutShort;
  at += 2 + bytes.getUint16(at);
  if (at >= known) return cutShort;
  at += 1 + bytes.getUint8(at);
  if (at + 2 > known) return cutShort;
  const extensionsEnd = at + 2 + bytes.getUint16(at);
  if (extensionsEnd > bodyEnd) return Reading.Nameless;

  for (at += 2; at + 4 <= extensionsEnd; ) {
    if (at + 4 > known) return cutShort;
    const next = at + 4 + bytes.getUint16(at + 2);
    if (next > extensionsEnd) break;
    if (bytes.getUint16(at) === Hello.ServerNameExtension) {
      return next > known ? cutShort : readNameList(bytes, at + 4, next, name);
    }
    at = next;
  }
  return Reading.Nameless;
}

/** The list's length, then its first entry: a type, a length and the name. No other type was ever defined. */
function readNameList(bytes: DataView, start: number, end: number, name: ServerName): Reading {
  const text = start + 5;
  if (text > end || bytes.getUint8(start + 2) !== Hello.HostNameType) return Reading.Nameless;
  const textEnd = text + bytes.getUint16(start + 3);
  return textEnd > end ? Reading.Nameless : name.read(bytes, text, textEnd);
}
