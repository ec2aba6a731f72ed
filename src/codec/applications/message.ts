import { Payload } from "../payload.ts";

/** What a read gives if any of its octets was not captured. */
export const MISSING = -1;

/** A payload as a signature reads it. Offsets count from its first octet, and no read can leave it. */
export class Message {
  /** How many octets were captured. */
  size = 0;
  /** How many were sent. */
  length = 0;
  isTcp = false;
  private payload = new Payload();
  private bytes = this.payload.bytes;
  private start = 0;

  load(payload: Payload): void {
    this.payload = payload;
    this.bytes = payload.bytes;
    this.start = payload.start;
    this.size = payload.end - payload.start;
    this.length = payload.length;
    this.isTcp = payload.isTcp;
  }

  hasPort(port: number): boolean {
    return this.payload.serverPort === port || this.payload.clientPort === port;
  }

  /** Whether the octet at an offset was sent, and lost to the snap length or to fragmentation. */
  isCutAt(at: number): boolean {
    return at >= this.size && at < this.length;
  }

  u8(at: number): number {
    return at >= 0 && at < this.size ? this.bytes.getUint8(this.start + at) : MISSING;
  }

  u16(at: number): number {
    return at >= 0 && at + 2 <= this.size ? this.bytes.getUint16(this.start + at) : MISSING;
  }

  /** Signed, because V8 would allocate for a number of 2^31 or more. */
  i32(at: number): number {
    return at >= 0 && at + 4 <= this.size ? this.bytes.getInt32(this.start + at) : MISSING;
  }

  /** The same, little-endian. */
  le32(at: number): number {
    return at >= 0 && at + 4 <= this.size ? this.bytes.getInt32(this.start + at, true) : MISSING;
  }

  has(at: number, text: string): boolean {
    const { bytes, start } = this;
    if (at < 0 || at + text.length > this.size) return false;
    for (let i = 0; i < text.length; i++) if (bytes.getUint8(start + at + i) !== text.charCodeAt(i)) return false;
    return true;
  }

  /** The offset of an octet's first occurrence from `from` and before `to`, or MISSING. */
  find(octet: number, from: number, to: number): number {
    const { bytes, start } = this;
    const end = Math.min(to, this.size);
    for (let at = Math.max(from, 0); at < end; at++) if (bytes.getUint8(start + at) === octet) return at;
    return MISSING;
  }

  /** Whether `count` octets were all captured, and all lie between `low` and `high`. */
  allIn(at: number, count: number, low: number, high: number): boolean {
    for (let i = 0; i < count; i++) if (!within(this.u8(at + i), low, high)) return false;
    return true;
  }

  isText(at: number, count: number): boolean {
    return this.allIn(at, count, 0x20, 0x7e);
  }

  /** The offset after one to `most` decimal digits, or MISSING if there is none. */
  afterDigits(at: number, most: number): number {
    let end = at;
    while (end < at + most && within(this.u8(end), 0x30, 0x39)) end++;
    return end > at ? end : MISSING;
  }

  /** Whether eight octets could be a random identifier: they are neither text nor a small number. */
  looksRandom(at: number): boolean {
    if (at + 8 > this.size || ((this.i32(at) | this.i32(at + 4)) & 0x8080_8080) === 0) return false;
    let plain = 0;
    for (let i = 0; i < 8; i++) if (this.u8(at + i) === 0 || this.u8(at + i) === 0xff) plain++;
    return plain <= 2;
  }
}

export function within(value: number, low: number, high: number): boolean {
  return value >= low && value <= high;
}
