// A ClientHello in DTLS records, whole or in fragments: RFC 6347, sections 4.1 and 4.2.
import type { Payload } from "../payload.ts";
import { Handshake, readClientHello } from "./client-hello.ts";
import type { SearchState } from "./search-state.ts";
import { Reading, type ServerName } from "./server-name.ts";

/** Offsets from the start of a record that holds a handshake fragment. The fragment's lengths have three octets. */
enum Dtls {
  Epoch = 3,
  RecordLength = 11,
  MessageType = 13,
  MessageLength = 14,
  MessageSequence = 17,
  FragmentOffset = 19,
  FragmentLength = 22,
  Fragment = 25,
}

/** The type of a handshake record, and the first octet of every version of DTLS. */
const HANDSHAKE_RECORD = 0x16fe;

const uint24 = (bytes: DataView, at: number): number => bytes.getInt32(at - 1) & 0xff_ffff;

export function readDtls(payload: Payload, state: SearchState, name: ServerName): Reading {
  const { bytes, end } = payload;
  let joinedLength = 0;
  for (let at = payload.start; at + Dtls.Fragment < end; ) {
    if (bytes.getUint16(at) !== HANDSHAKE_RECORD || bytes.getUint16(at + Dtls.Epoch) !== 0) break;
    if (bytes.getUint8(at + Dtls.MessageType) !== Handshake.ClientHello) break;
    const next = at + Dtls.MessageType + bytes.getUint16(at + Dtls.RecordLength);
    const length = uint24(bytes, at + Dtls.MessageLength);
    const offset = uint24(bytes, at + Dtls.FragmentOffset);
    const fragment = at + Dtls.Fragment;
    const fragmentEnd = fragment + uint24(bytes, at + Dtls.FragmentLength);
    if (fragmentEnd > next) break;
    const known = Math.min(fragmentEnd, end);
    const reading = offset === 0 ? readClientHello(bytes, fragment, known, length, true, name) : Reading.Incomplete;
    if (reading !== Reading.Incomplete) return reading;

    // The hello that answers a cookie has the next number, and other octets.
    const sequence = bytes.getUint16(at + Dtls.MessageSequence);
    const held = state.message;
    const isHeld = held?.sequence === sequence && held.isFromClient === payload.isFromClient;
    (isHeld ? held : state.startMessage(payload, sequence)).add(offset, bytes, fragment, known);
    joinedLength = length;
    at = next;
  }
  const { message } = state;
  if (joinedLength === 0 || message === undefined) return Reading.Other;
  return readClientHello(message.bytes, 0, message.length, joinedLength, true, name);
}
