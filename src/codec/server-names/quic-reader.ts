// A ClientHello in the CRYPTO frames of QUIC's Initial packets: RFC 9000, sections 12.2, 17.2 and 19, and RFC 9369.
import type { Payload } from "../payload.ts";
import type { Budget } from "./budget.ts";
import { readHandshake } from "./client-hello.ts";
import { InitialCrypto, Protection, QuicVersion } from "./quic-keys.ts";
import { LONGEST_MESSAGE, type Reassembly } from "./reassembly.ts";
import type { SearchState } from "./search-state.ts";
import { Reading, type ServerName } from "./server-name.ts";

enum Header {
  LongForm = 0x80,
  Version = 1,
  ConnectionIdLength = 5,
  ConnectionId = 6,
  LongestConnectionId = 20,
}

/** As version 1 numbers them. Version 2 adds one to each. */
enum PacketType {
  Initial = 0,
  Retry = 3,
}

enum FrameType {
  Padding = 0,
  Ping = 1,
  Ack = 2,
  AckWithEcn = 3,
  Crypto = 6,
}

/** More packets than this in one datagram are not read. */
const MOST_COALESCED = 16;
/** Stands for any larger integer, and for one that is cut off. No length or offset in a hello reaches it. */
const TOO_LARGE = 1 << 29;
/** No DTLS message has this number. */
const NO_SEQUENCE = -1;

export function hasLongHeader({ bytes, start }: Payload): boolean {
  return (bytes.getUint8(start) & Header.LongForm) !== 0;
}

export class QuicReader {
  private crypto: InitialCrypto | undefined = undefined;
  /** Where `varint` reads. */
  private at = 0;

  constructor(
    private readonly state: SearchState,
    private readonly name: ServerName,
    private readonly budget: Budget,
    private readonly onNoBudget: () => void,
  ) {}

  read(payload: Payload): Reading {
    const { bytes, end } = payload;
    const { message } = this.state;
    // Only the client's packets open with its keys, so the other end is the server.
    if (message?.keys !== undefined && message.isFromClient !== payload.isFromClient) return Reading.Other;
    let reading = Reading.Other;
    let start = payload.start;
    for (let count = 0; count < MOST_COALESCED && start + Header.ConnectionId < end; count++) {
      const first = bytes.getUint8(start);
      const version = bytes.getInt32(start + Header.Version);
      if (!(first & Header.LongForm) || (version !== QuicVersion.One && version !== QuicVersion.Two)) break;
      const type = ((first >> 4) - (version === QuicVersion.Two ? 1 : 0)) & 3;
      const idLength = bytes.getUint8(start + Header.ConnectionIdLength);
      const sourceId = start + Header.ConnectionId + idLength;
      if (type === PacketType.Retry || idLength > Header.LongestConnectionId || sourceId >= end) break;
      this.at = sourceId + 1 + bytes.getUint8(sourceId);
      const tokenLength = type === PacketType.Initial ? this.varint(bytes, end) : 0;
      this.at += tokenLength;
      const length = this.varint(bytes, end);
      const next = this.at + length;
      if (next > end || length < Protection.SampleOffset + Protection.SampleSize) break;
      if (type === PacketType.Initial) {
        const packet = Buffer.from(bytes.buffer, bytes.byteOffset + start, next - start);
        reading = this.readInitial(payload, version, packet, this.at - start, tokenLength > 0);
        if (reading !== Reading.Incomplete) break;
      }
      start = next;
    }
    return reading;
  }

  private readInitial(
    payload: Payload,
    version: QuicVersion,
    packet: Buffer,
    numberOffset: number,
    hasToken: boolean,
  ): Reading {
    this.crypto ??= new InitialCrypto();
    const { crypto } = this;
    const held = this.state.message;
    // The keys stay those of the first connection ID when the server chooses another (RFC 9001, section 5.2).
    if (held?.keys?.version === version) {
      if (!this.affords(payload)) return Reading.Other;
      const frames = crypto.open(held.keys, packet, numberOffset);
      if (frames !== undefined) return this.readFrames(frames, held);
    }
    const idEnd = Header.ConnectionId + packet[Header.ConnectionIdLength];
    const connectionId = packet.toString("latin1", Header.ConnectionId, idEnd);
    if (held?.keys?.version === version && held.keys.connectionId === connectionId) return Reading.Other;
    if (!this.affords(payload)) return Reading.Other;
    const keys = crypto.keysFor(version, connectionId);
    const frames = crypto.open(keys, packet, numberOffset);
    if (frames === undefined) return Reading.Other;
    // After a Retry, the same hello comes with a token and new keys. Without a token, this is another connection.
    const message = held?.keys !== undefined && hasToken ? held : this.state.startMessage(payload, NO_SEQUENCE);
    message.keys = keys;
    return this.readFrames(frames, message);
  }

  private affords({ ticks }: Payload): boolean {
    if (this.budget.spend(ticks)) return true;
    this.onNoBudget();
    return false;
  }

  private readFrames(frames: Uint8Array, message: Reassembly): Reading {
    const bytes = new DataView(frames.buffer, frames.byteOffset, frames.length);
    const end = frames.length;
    for (let at = 0; at < end; ) {
      const type = frames[at++];
      if (type === FrameType.Padding || type === FrameType.Ping) continue;
      this.at = at;
      if (type === FrameType.Crypto) {
        const offset = this.varint(bytes, end);
        const length = this.varint(bytes, end);
        if (this.at + length > end) break;
        if (offset < LONGEST_MESSAGE) message.add(offset, bytes, this.at, this.at + length);
        this.at += length;
      } else if (type === FrameType.Ack || type === FrameType.AckWithEcn) this.skipAck(bytes, end, type);
      else break;
      at = this.at;
    }
    const reading = readHandshake(message.bytes, 0, message.length, this.name);
    return reading === Reading.Other ? Reading.Nameless : reading;
  }

  /** The largest number and the delay; the count of ranges; the first range, two integers for each other, and ECN's counts. */
  private skipAck(bytes: DataView, end: number, type: FrameType): void {
    this.varint(bytes, end);
    this.varint(bytes, end);
    let left = 1 + 2 * this.varint(bytes, end) + (type === FrameType.AckWithEcn ? 3 : 0);
    for (; left > 0 && this.at < end; left--) this.varint(bytes, end);
  }

  /** RFC 9000, section 16. */
  private varint(bytes: DataView, end: number): number {
    const { at } = this;
    if (at >= end) return TOO_LARGE;
    const first = bytes.getUint8(at);
    this.at += 1 << (first >> 6);
    if (this.at > end) return TOO_LARGE;
    let value = first & 0x3f;
    for (let i = at + 1; i < this.at; i++) value = Math.min(value * 256 + bytes.getUint8(i), TOO_LARGE);
    return value;
  }
}
