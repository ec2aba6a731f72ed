import type { Oid } from "./oid.ts";
import { Tag, type Value, type Varbind } from "./value.ts";

const MAX_SUB_IDENTIFIER_SIZE = 5;
/** Holds what fits an Ethernet frame. */
const FIRST_SIZE = 1600;
const NONE: Oid = [];

/** Returns the offset after the sub-identifier. The first one of an OID can exceed 32 bits. */
function writeSubIdentifier(buffer: Uint8Array, start: number, value: number): number {
  let at = start;
  if (value >= 0x4000) {
    for (let scale = 2 ** 28; scale > 1; scale /= 0x80) if (value >= scale) buffer[at++] = 0x80 | (value / scale);
  } else {
    // Half the octets of an address take two, at random, so a branch here would be mispredicted.
    buffer[at] = 0x80 | (value >> 7);
    at += (0x7f - value) >>> 31;
  }
  buffer[at] = value & 0x7f;
  return at + 1;
}

/** Writes BER front to back, in the shortest form, into a buffer that grows as needed. */
export class BerWriter {
  /** Octets written so far. Lowering it takes back what came after. */
  length = 0;
  private buffer = Buffer.allocUnsafe(FIRST_SIZE);

  /** What was written; borrowed until the next write. */
  get bytes(): Uint8Array {
    return this.buffer.subarray(0, this.length);
  }

  /** Opens an element. Pass the result to `end` once its contents are written. */
  begin(tag: number): number {
    this.makeRoom(2);
    this.buffer[this.length] = tag;
    this.buffer[this.length + 1] = 0;
    this.length += 2;
    return this.length;
  }

  end(start: number): void {
    const size = this.length - start;
    if (size < 0x80) {
      this.buffer[start - 1] = size;
      return;
    }
    const extra = size < 0x100 ? 1 : size < 0x1_0000 ? 2 : 3;
    this.makeRoom(extra);
    this.buffer.copyWithin(start + extra, start, this.length);
    this.buffer[start - 1] = 0x80 | extra;
    this.buffer.writeUIntBE(size, start, extra);
    this.length += extra;
  }

  /** Adds octets that are BER already. */
  raw(bytes: Uint8Array): void {
    this.makeRoom(bytes.length);
    this.buffer.set(bytes, this.length);
    this.length += bytes.length;
  }

  element(tag: number, contents: Uint8Array): void {
    const start = this.begin(tag);
    this.raw(contents);
    this.end(start);
  }

  /** Any whole number from -2^31 to 2^32 - 1. */
  integer(value: number, tag: number = Tag.Integer): void {
    let size = 1;
    for (let bound = 0x80; value >= bound || value < -bound; bound *= 256) size++;
    this.makeRoom(2 + size);
    const { buffer } = this;
    let at = this.length;
    buffer[at++] = tag;
    buffer[at++] = size;
    if (size === 5) buffer[at++] = 0;
    for (let shift = 8 * Math.min(size - 1, 3); shift >= 0; shift -= 8) buffer[at++] = value >> shift;
    this.length = at;
  }

  /** `rest` goes on where `value` ends. */
  oid(value: Oid, rest: Oid = NONE): void {
    const start = this.begin(Tag.ObjectIdentifier);
    this.makeRoom(MAX_SUB_IDENTIFIER_SIZE * (value.length + rest.length));
    const { buffer } = this;
    let at = writeSubIdentifier(buffer, start, 40 * value[0] + value[1]);
    for (let i = 2; i < value.length; i++) at = writeSubIdentifier(buffer, at, value[i]);
    for (let i = 0; i < rest.length; i++) at = writeSubIdentifier(buffer, at, rest[i]);
    this.length = at;
    this.end(start);
  }

  value(value: Value): void {
    switch (value.tag) {
      case Tag.Integer:
      case Tag.Counter32:
      case Tag.Gauge32:
      case Tag.TimeTicks:
        this.integer(value.value, value.tag);
        break;
      case Tag.Counter64:
        this.counter64(value.value);
        break;
      case Tag.OctetString:
      case Tag.IpAddress:
      case Tag.Opaque:
        this.element(value.tag, value.value);
        break;
      case Tag.ObjectIdentifier:
        this.oid(value.value);
        break;
      default:
        this.begin(value.tag);
    }
  }

  varbind({ oid, value }: Varbind): void {
    this.instance(oid, NONE, value);
  }

  /** A varbind whose name is in two parts. */
  instance(object: Oid, index: Oid, value: Value): void {
    const start = this.begin(Tag.Sequence);
    this.oid(object, index);
    this.value(value);
    this.end(start);
  }

  private counter64(value: bigint): void {
    let shift = 0n;
    while (value >> (shift + 7n) !== 0n) shift += 8n;
    const start = this.begin(Tag.Counter64);
    for (; shift >= 0n; shift -= 8n) this.octet(Number((value >> shift) & 0xffn));
    this.end(start);
  }

  /** Writes the low eight bits. */
  private octet(value: number): void {
    this.makeRoom(1);
    this.buffer[this.length++] = value;
  }

  private makeRoom(count: number): void {
    if (this.length + count > this.buffer.length) this.grow(count);
  }

  private grow(count: number): void {
    const larger = Buffer.allocUnsafe(2 * (this.length + count));
    larger.set(this.bytes);
    this.buffer = larger;
  }
}
