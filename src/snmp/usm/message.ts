// The SNMPv3 message (RFC 3412, section 6) with the security parameters of RFC 3414, section 2.4.
import { randomBytes, timingSafeEqual } from "node:crypto";
import { BerError, BerReader, type Element } from "../wire/ber-reader.ts";
import { BerWriter } from "../wire/ber-writer.ts";
import { Version } from "../wire/community-message.ts";
import { MAX_MESSAGE_SIZE, MIN_MESSAGE_SIZE } from "../wire/pdu.ts";
import { Tag } from "../wire/value.ts";
import { Level } from "./algorithms.ts";
import type { EngineTime } from "./engine.ts";
import type { Cipher, LocalKeys } from "./keys.ts";
import type { Signer } from "./signer.ts";

export const USM = 3;
export const MAX_USER_NAME_LENGTH = 32;

const AUTH_FLAG = 1;
const PRIV_FLAG = 2;
const REPORTABLE_FLAG = 4;
const SALT_LENGTH = 8;
/** The most that a message has beside its PDU, its MAC, its user's name and its two engine IDs. */
export const V3_OVERHEAD = 4 + 3 + (2 + 6 + 5 + 3 + 3) + (3 + 3 + 2 + 6 + 6 + 2 + 2 + 2 + SALT_LENGTH) + 4 + 4 + 2 + 2;

/** Its octets are borrowed from the datagram. */
export interface Envelope {
  readonly id: number;
  readonly maxSize: number;
  /** Undefined if the flags ask for privacy without authentication. */
  readonly level: Level | undefined;
  readonly isReportable: boolean;
  readonly securityModel: number;
  readonly securityParameters: Uint8Array;
  /** The scoped PDU, plain or encrypted. */
  readonly data: Element;
}

export interface SecurityParameters {
  readonly engine: EngineTime;
  readonly userName: Uint8Array;
  readonly mac: Uint8Array;
  readonly salt: Uint8Array;
}

export interface ScopedPdu {
  readonly contextEngineId: Uint8Array;
  readonly contextName: Uint8Array;
  readonly pdu: Element;
}

function atLeast(min: number, reader: BerReader): number {
  const value = reader.integer32();
  if (value < min) throw new BerError(`a number below ${min}`);
  return value;
}

/** `message` has been read up to and including the version. Throws BerError, as all readers here do. */
export function readEnvelope(message: BerReader): Envelope {
  const header = message.sequence();
  const id = atLeast(0, header);
  const maxSize = atLeast(MIN_MESSAGE_SIZE, header);
  const flags = header.contentsOf(Tag.OctetString);
  const securityModel = atLeast(1, header);
  header.expectEnd();
  if (flags.length !== 1) throw new BerError("flags that are not one octet");
  const securityParameters = message.contentsOf(Tag.OctetString);
  const data = message.element();
  message.expectEnd();
  const level = [Level.NoAuthNoPriv, Level.AuthNoPriv, undefined, Level.AuthPriv][flags[0] & (AUTH_FLAG | PRIV_FLAG)];
  const isReportable = (flags[0] & REPORTABLE_FLAG) !== 0;
  return { id, maxSize, level, isReportable, securityModel, securityParameters, data };
}

export function readSecurityParameters({ securityParameters }: Envelope): SecurityParameters {
  const fields = new BerReader(securityParameters).sequence();
  const engine = { id: fields.contentsOf(Tag.OctetString), boots: atLeast(0, fields), time: atLeast(0, fields) };
  const userName = fields.contentsOf(Tag.OctetString);
  const mac = fields.contentsOf(Tag.OctetString);
  const salt = fields.contentsOf(Tag.OctetString);
  fields.expectEnd();
  if (userName.length > MAX_USER_NAME_LENGTH) throw new BerError("a user name that is too long");
  return { engine, userName, mac, salt };
}

export function readScopedPdu({ tag, contents }: Element): ScopedPdu {
  if (tag !== Tag.Sequence) throw new BerError("no scoped PDU");
  const fields = new BerReader(contents);
  const contextEngineId = fields.contentsOf(Tag.OctetString);
  const contextName = fields.contentsOf(Tag.OctetString);
  const pdu = fields.element();
  fields.expectEnd();
  return { contextEngineId, contextName, pdu };
}

/** The MAC is that of the message with zeros in its place. `mac` is a part of `datagram`. */
export function isAuthentic(datagram: Uint8Array, { mac }: SecurityParameters, signer: Signer): boolean {
  if (mac.length !== signer.macLength) return false;
  const at = mac.byteOffset - datagram.byteOffset;
  return timingSafeEqual(signer.sign(Buffer.from(datagram).fill(0, at, at + mac.length)), mac);
}

/** RFC 3826, section 3.1.2.1. */
function ivOf({ boots, time }: EngineTime, salt: Uint8Array): Uint8Array {
  const iv = Buffer.allocUnsafe(8 + SALT_LENGTH);
  iv.writeUInt32BE(boots, 0);
  iv.writeUInt32BE(time, 4);
  iv.set(salt, 8);
  return iv;
}

/** Some senders pad the text, so what follows the scoped PDU is ignored. */
export function decryptScopedPdu({ data }: Envelope, { engine, salt }: SecurityParameters, cipher: Cipher): ScopedPdu {
  if (data.tag !== Tag.OctetString || salt.length !== SALT_LENGTH) throw new BerError("no encrypted PDU");
  return readScopedPdu(new BerReader(cipher.decrypt(ivOf(engine, salt), data.contents)).element());
}

/** Counts up from a random start, so that no IV comes twice. */
let lastSalt: bigint | undefined;

function nextSalt(): Uint8Array {
  lastSalt = BigInt.asUintN(64, (lastSalt ?? randomBytes(SALT_LENGTH).readBigUInt64BE()) + 1n);
  const salt = Buffer.allocUnsafe(SALT_LENGTH);
  salt.writeBigUInt64BE(lastSalt);
  return salt;
}

export interface Outgoing {
  readonly id: number;
  readonly isReportable: boolean;
  /** The authoritative engine. */
  readonly engine: EngineTime;
  readonly userName: Uint8Array;
  /** The message is as secure as these allow. */
  readonly keys: LocalKeys;
  readonly contextEngineId: Uint8Array;
}

const NOTHING = new Uint8Array(0);
const NO_MAC = new Uint8Array(64);

/** Wraps a PDU of the default context. */
export function v3Message(outgoing: Outgoing, writePdu: (writer: BerWriter) => void): Uint8Array {
  const { engine, keys } = outgoing;
  const { signer, cipher } = keys;
  const writer = new BerWriter();
  const message = writer.begin(Tag.Sequence);
  writer.integer(Version.V3);

  const header = writer.begin(Tag.Sequence);
  writer.integer(outgoing.id);
  writer.integer(MAX_MESSAGE_SIZE);
  const flags = (signer ? AUTH_FLAG : 0) | (cipher ? PRIV_FLAG : 0) | (outgoing.isReportable ? REPORTABLE_FLAG : 0);
  writer.element(Tag.OctetString, Uint8Array.of(flags));
  writer.integer(USM);
  writer.end(header);

  const salt = cipher ? nextSalt() : NOTHING;
  const wrapper = writer.begin(Tag.OctetString);
  const parameters = writer.begin(Tag.Sequence);
  writer.element(Tag.OctetString, engine.id);
  writer.integer(engine.boots);
  writer.integer(engine.time);
  writer.element(Tag.OctetString, outgoing.userName);
  writer.element(Tag.OctetString, NO_MAC.subarray(0, signer?.macLength ?? 0));
  writer.element(Tag.OctetString, salt);
  writer.end(parameters);
  writer.end(wrapper);

  const dataAt = writer.length;
  const scoped = writer.begin(Tag.Sequence);
  writer.element(Tag.OctetString, outgoing.contextEngineId);
  writer.element(Tag.OctetString, NOTHING);
  writePdu(writer);
  writer.end(scoped);
  if (cipher) {
    const encrypted = cipher.encrypt(ivOf(engine, salt), writer.bytes.subarray(dataAt));
    writer.length = dataAt;
    writer.element(Tag.OctetString, encrypted);
  }
  // Closing an element can move its contents, so the MAC is found from the end.
  const afterMac = 2 + salt.length + writer.length - dataAt;
  writer.end(message);
  const { bytes } = writer;
  if (signer) bytes.set(signer.sign(bytes), bytes.length - afterMac - signer.macLength);
  return bytes;
}
