// A ClientHello in one or more TLS records: RFC 8446, section 5.1.
import { Handshake, readHandshake } from "./client-hello.ts";
import { copyOctets, LONGEST_MESSAGE } from "./reassembly.ts";
import { Reading, type ServerName } from "./server-name.ts";

export enum TlsRecord {
  HandshakeType = 22,
  MajorVersion = 3,
  Length = 3,
  HeaderSize = 5,
}

function isHandshakeRecord(bytes: DataView, at: number, end: number): boolean {
  if (bytes.getUint8(at) !== TlsRecord.HandshakeType) return false;
  return at + 1 === end || bytes.getUint8(at + 1) === TlsRecord.MajorVersion;
}

/** Whether so many octets are those of a ClientHello that they cannot be the middle of something else. */
export function surelyStartsHello(bytes: DataView, start: number, end: number): boolean {
  const message = start + TlsRecord.HeaderSize;
  const body = message + Handshake.HeaderSize;
  if (body >= end || !isHandshakeRecord(bytes, start, end)) return false;
  return bytes.getUint16(message) === Handshake.ClientHello << 8 && bytes.getUint8(body) === TlsRecord.MajorVersion;
}

export class TlsRecords {
  private readonly joined = new DataView(new ArrayBuffer(LONGEST_MESSAGE));

  constructor(private readonly name: ServerName) {}

  /** `end` is above `start`. */
  read(bytes: DataView, start: number, end: number): Reading {
    if (!isHandshakeRecord(bytes, start, end)) return Reading.Other;
    const data = start + TlsRecord.HeaderSize;
    if (data > end) return Reading.Incomplete;
    const next = data + bytes.getUint16(start + TlsRecord.Length);
    const reading = readHandshake(bytes, data, Math.min(next, end), this.name);
    if (reading !== Reading.Incomplete || next >= end) return reading;
    return this.readJoined(bytes, start, Math.min(end, start + LONGEST_MESSAGE));
  }

  private readJoined(bytes: DataView, start: number, end: number): Reading {
    let length = 0;
    let at = start;
    while (at + TlsRecord.HeaderSize <= end && isHandshakeRecord(bytes, at, end)) {
      const data = at + TlsRecord.HeaderSize;
      at = Math.min(data + bytes.getUint16(at + TlsRecord.Length), end);
      copyOctets(bytes, data, at, this.joined, length);
      length += at - data;
    }
    const reading = readHandshake(this.joined, 0, length, this.name);
    // No other record may come between those of one handshake message.
    const isInterrupted = at + TlsRecord.HeaderSize <= end;
    return reading === Reading.Incomplete && isInterrupted ? Reading.Other : reading;
  }
}
