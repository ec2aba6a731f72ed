import { MAX_OID_LENGTH, MAX_SUB_IDENTIFIER, type Oid } from "./oid.ts";
import { Tag, type Value } from "./value.ts";

export class BerError extends Error {}

/** Undefined if `read` throws a BerError. */
export function unlessMalformed<Result>(read: () => Result): Result | undefined {
  try {
    return read();
  } catch (error) {
    if (error instanceof BerError) return undefined;
    throw error;
  }
}

/** One tag-length-value. The contents are borrowed from the message. */
export interface Element {
  readonly tag: number;
  readonly contents: Uint8Array;
}

/** Reads the definite-length BER that SNMP uses (RFC 3417, section 8). Throws BerError at anything else. */
export class BerReader {
  constructor(
    private readonly bytes: Uint8Array,
    private at = 0,
    private readonly end = bytes.length,
  ) {}

  get atEnd(): boolean {
    return this.at === this.end;
  }

  element(): Element {
    const tag = this.bytes[this.at];
    return { tag, contents: this.contentsOf(tag) };
  }

  contentsOf(tag: number): Uint8Array {
    return this.bytes.subarray(this.pass(tag), this.at);
  }

  sequence(): BerReader {
    return new BerReader(this.bytes, this.pass(Tag.Sequence), this.at);
  }

  integer32(): number {
    const value = decodeInteger(this.bytes, this.pass(Tag.Integer), this.at);
    if (value !== (value | 0)) throw new BerError("an integer beyond 32 bits");
    return value;
  }

  oid(): Oid {
    return decodeOid(this.bytes, this.pass(Tag.ObjectIdentifier), this.at);
  }

  expectEnd(): void {
    if (!this.atEnd) throw new BerError("octets after the end");
  }

  /** Moves to the end of the next element, and returns where its contents start. */
  private pass(expected: number): number {
    const tag = this.octet();
    if ((tag & 0x1f) === 0x1f) throw new BerError("a tag of several octets");
    const length = this.length();
    if (length > this.end - this.at) throw new BerError("a length that runs past the end");
    if (tag !== expected) throw new BerError(`tag ${tag} where ${expected} belongs`);
    this.at += length;
    return this.at - length;
  }

  private octet(): number {
    if (this.atEnd) throw new BerError("cut short");
    return this.bytes[this.at++];
  }

  private length(): number {
    const first = this.octet();
    if (first < 0x80) return first;
    if (first === 0x80) throw new BerError("an indefinite length");
    let length = 0;
    for (let count = first & 0x7f; count > 0; count--) length = length * 256 + this.octet();
    return length;
  }
}

/** Beyond 2^53 the result is only near the true value, which is enough to find it out of range. */
function decodeInteger(bytes: Uint8Array, start = 0, end = bytes.length): number {
  if (start === end) throw new BerError("an empty integer");
  let value = bytes[start] < 0x80 ? 0 : -1;
  for (let at = start; at < end; at++) value = value * 256 + bytes[at];
  return value;
}

/** Some managers leave out the zero that keeps a large unsigned number positive, so the sign bit is ignored. */
function decodeUnsigned(contents: Uint8Array): bigint {
  if (contents.length === 0 || contents.length > 9) throw new BerError("an integer of the wrong length");
  return contents.reduce((value, octet) => (value << 8n) | BigInt(octet), 0n);
}

function decodeOid(bytes: Uint8Array, start = 0, end = bytes.length): Oid {
  if (start === end || bytes[end - 1] >= 0x80) throw new BerError("an OID that is cut short");
  const arcs: number[] = [];
  let arc = 0;
  for (let at = start; at < end; at++) {
    const octet = bytes[at];
    arc = arc * 128 + (octet & 0x7f);
    if (octet >= 0x80) continue;
    if (arcs.length === 0) {
      // X.690, 8.19.4: the first two arcs share a number.
      arcs.push(Math.min(2, Math.floor(arc / 40)));
      arc -= 40 * arcs[0];
    }
    if (arc > MAX_SUB_IDENTIFIER) throw new BerError("a sub-identifier beyond 32 bits");
    if (arcs.push(arc) > MAX_OID_LENGTH) throw new BerError("an OID that is too long");
    arc = 0;
  }
  return arcs;
}

/** The value of an element. It shares no memory with the message. */
export function decodeValue({ tag, contents }: Element): Value {
  switch (tag) {
    case Tag.Integer:
      return { tag, value: decodeInteger(contents) };
    case Tag.Counter32:
    case Tag.Gauge32:
    case Tag.TimeTicks:
      return { tag, value: Number(decodeUnsigned(contents)) };
    case Tag.Counter64:
      return { tag, value: decodeUnsigned(contents) };
    case Tag.OctetString:
    case Tag.IpAddress:
    case Tag.Opaque:
      return { tag, value: Uint8Array.from(contents) };
    case Tag.ObjectIdentifier:
      return { tag, value: decodeOid(contents) };
    case Tag.Null:
    case Tag.NoSuchObject:
    case Tag.NoSuchInstance:
    case Tag.EndOfMibView:
      return { tag };
    default:
      throw new BerError(`unknown tag ${tag}`);
  }
}
