import type { InitialKeys } from "./quic-keys.ts";

/** A name is looked for in so many octets of a hello or a request. */
export const LONGEST_MESSAGE = 16_384;
const FIRST_CAPACITY = 2048;

/** `TypedArray.set` would need a view of the source, which is an allocation. */
export function copyOctets(from: DataView, start: number, end: number, to: DataView, offset: number): void {
  const shift = offset - start;
  let at = start;
  for (; at + 4 <= end; at += 4) to.setInt32(at + shift, from.getInt32(at, true), true);
  for (; at < end; at++) to.setUint8(at + shift, from.getUint8(at));
}

/** The start of one message, put together from pieces that may come in any order and may overlap. */
export class Reassembly {
  bytes = new DataView(new ArrayBuffer(FIRST_CAPACITY));
  /** How many octets from the start have all come. */
  length = 0;
  isFromClient = false;
  /** For TCP, the sequence number of the first octet. For DTLS, the number of the message. */
  sequence = 0;
  /** For QUIC, the keys that opened the pieces. */
  keys: InitialKeys | undefined = undefined;
  /** Where the furthest piece ends. */
  private extent = 0;
  /** A bit for each octet that came after a gap. The last word stays 0. */
  private marks: Int32Array | undefined = undefined;

  clear(): void {
    this.marks?.fill(0, 0, (this.extent >> 5) + 1);
    this.length = this.extent = 0;
    this.keys = undefined;
  }

  /** What lies below `length` or beyond LONGEST_MESSAGE is left out. */
  add(offset: number, bytes: DataView, start: number, end: number): void {
    const from = Math.max(offset, this.length);
    const to = Math.min(offset + end - start, LONGEST_MESSAGE);
    if (from >= to) return;
    if (to > this.bytes.byteLength) this.grow(to);
    copyOctets(bytes, start + from - offset, start + to - offset, this.bytes, from);
    this.extent = Math.max(this.extent, to);
    if (from > this.length) this.mark(from, to);
    else this.length = to < this.extent ? this.firstUnmarked(to) : to;
  }

  private grow(size: number): void {
    const larger = new DataView(new ArrayBuffer(1 << (32 - Math.clz32(size - 1))));
    copyOctets(this.bytes, 0, this.extent, larger, 0);
    this.bytes = larger;
  }

  private mark(from: number, to: number): void {
    this.marks ??= new Int32Array(LONGEST_MESSAGE / 32 + 1);
    for (let at = from; at < to; ) {
      const count = Math.min(32 - (at & 31), to - at);
      this.marks[at >> 5] |= (-1 >>> (32 - count)) << (at & 31);
      at += count;
    }
  }

  private firstUnmarked(from: number): number {
    if (this.marks === undefined) return from;
    for (let at = from; ; at = (at | 31) + 1) {
      const missing = ~this.marks[at >> 5] & (-1 << (at & 31));
      if (missing !== 0) return (at | 31) - Math.clz32(missing & -missing);
    }
  }
}
