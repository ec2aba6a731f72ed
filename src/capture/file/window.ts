import { HEADROOM } from "../frame.ts";

/** Small enough that what the kernel has just copied in is still in the CPU's cache when it is parsed. */
const FIRST_SIZE = 256 * 1024;

/** The part of a file that has been read and not yet parsed: `start` to `end`. */
export class Window {
  bytes = new Uint8Array(HEADROOM + FIRST_SIZE);
  view = new DataView(this.bytes.buffer);
  start = HEADROOM;
  end = HEADROOM;

  /** `dropped` is how many octets of the file come before the window. */
  constructor(private dropped = 0) {}

  /** Where `start` is in the file. */
  get position(): number {
    return this.dropped + this.start - HEADROOM;
  }

  get size(): number {
    return this.end - this.start;
  }

  /**
   * Room after `end` for at least `wanted` octets; raise `end` by what is put there. The window grows only to hold
   * one record, and the readers refuse records beyond a limit.
   */
  room(wanted = 1): Uint8Array {
    if (this.start > HEADROOM) {
      this.bytes.copyWithin(HEADROOM, this.start, this.end);
      this.dropped = this.position;
      this.end -= this.start - HEADROOM;
      this.start = HEADROOM;
    }
    if (this.end + wanted > this.bytes.length) {
      const larger = new Uint8Array(2 * (this.end + wanted));
      larger.set(this.bytes);
      this.bytes = larger;
      this.view = new DataView(larger.buffer);
    }
    return this.bytes.subarray(this.end);
  }

  /** Replaces the contents by a copy of another window's. */
  copy(other: Window): void {
    this.end = this.start;
    this.append(other.bytes.subarray(other.start, other.end));
  }

  append(bytes: Uint8Array): void {
    this.room(bytes.length).set(bytes);
    this.end += bytes.length;
  }
}
