// A lock-free queue of messages between two threads.
//
//   positions:  | written | ... | read | ... |     words so far, modulo 2^32, a cache line apart
//   data:       | kind | length | body ... | kind | length | body ... |
//
// A body is contiguous and starts on an 8-byte boundary, so both sides use it in place. Where a message would cross
// the end of the data, a filler takes up the rest.
import { Doorbell } from "./doorbell.ts";

enum Position {
  Written = 0,
  Read = 32,
  Words = 64,
}

enum Header {
  Kind = 0,
  Length = 1,
  Words = 2,
}

const FILLER = -1;
export const NO_ROOM = -1;

/** What both threads need; it can be posted to a worker. */
export interface SharedRing {
  readonly positions: SharedArrayBuffer;
  readonly data: SharedArrayBuffer;
  readonly producerBell: SharedArrayBuffer;
  readonly consumerBell: SharedArrayBuffer;
}

/** `words` is a power of two. Rings that share a consumer share its doorbell. */
export function createRing(words: number, consumerBell: Doorbell): SharedRing {
  return {
    positions: new SharedArrayBuffer(Position.Words * Int32Array.BYTES_PER_ELEMENT),
    data: new SharedArrayBuffer(words * Int32Array.BYTES_PER_ELEMENT),
    producerBell: new Doorbell().buffer,
    consumerBell: consumerBell.buffer,
  };
}

function messageWords(bodyWords: number): number {
  return Header.Words + bodyWords + (bodyWords & 1);
}

abstract class RingEnd {
  /** The data as words, and as doubles at half the offset. */
  readonly words: Int32Array;
  readonly doubles: Float64Array;
  protected readonly capacity: number;
  protected readonly positions: Int32Array;
  protected readonly producerBell: Doorbell;

  constructor(ring: SharedRing) {
    this.words = new Int32Array(ring.data);
    this.doubles = new Float64Array(ring.data);
    this.capacity = this.words.length;
    this.positions = new Int32Array(ring.positions);
    this.producerBell = new Doorbell(ring.producerBell);
  }

  get isEmpty(): boolean {
    return this.usedWords() === 0;
  }

  usedWords(): number {
    return (Atomics.load(this.positions, Position.Written) - Atomics.load(this.positions, Position.Read)) | 0;
  }

  protected offsetOf(position: Position): number {
    return this.positions[position] & (this.capacity - 1);
  }
}

export class RingProducer extends RingEnd {
  private readonly consumerBell: Doorbell;
  private readonly isHalfEmpty = (): boolean => this.usedWords() <= this.capacity / 2;

  constructor(ring: SharedRing) {
    super(ring);
    this.consumerBell = new Doorbell(ring.consumerBell);
  }

  /**
   * Finds room for a body of up to `words`, waiting at most `patienceMs`, and returns its offset or NO_ROOM.
   * A message may take up a quarter of the ring.
   */
  reserve(words: number, patienceMs: number): number {
    const size = messageWords(words);
    if (size > this.capacity / 4) throw new RangeError(`a message of ${words} words is too long for this ring`);
    const offset = this.offsetOf(Position.Written);
    const filler = offset + size > this.capacity ? this.capacity - offset : 0;
    if (this.usedWords() + filler + size > this.capacity && !this.waitForRoom(patienceMs)) return NO_ROOM;
    if (filler > 0) this.commit(FILLER, filler - Header.Words);
    return this.offsetOf(Position.Written) + Header.Words;
  }

  /** Publishes the reserved message. A sleeping consumer is left asleep until there is much to do, or `wake`. */
  commit(kind: number, words: number): void {
    const offset = this.offsetOf(Position.Written);
    this.words[offset + Header.Kind] = kind;
    this.words[offset + Header.Length] = words;
    Atomics.add(this.positions, Position.Written, messageWords(words));
    if (this.usedWords() >= this.capacity / 4) this.wake();
  }

  wake(): void {
    this.consumerBell.ring();
  }

  /** Waits for half the ring, so that a fast producer is not woken for every message. */
  private waitForRoom(patienceMs: number): boolean {
    if (patienceMs === 0) return false;
    const deadline = performance.now() + patienceMs;
    while (!this.isHalfEmpty()) {
      const left = deadline - performance.now();
      if (left <= 0) return false;
      this.producerBell.sleepUnless(this.isHalfEmpty, left);
    }
    return true;
  }
}

export class RingConsumer extends RingEnd {
  /** The message that `peek` found. Its body, from `start` to `end` in `words`, is borrowed until `release`. */
  kind = 0;
  start = 0;
  end = 0;

  peek(): boolean {
    while (!this.isEmpty) {
      const offset = this.offsetOf(Position.Read);
      this.kind = this.words[offset + Header.Kind];
      this.start = offset + Header.Words;
      this.end = this.start + this.words[offset + Header.Length];
      if (this.kind !== FILLER) return true;
      this.release();
    }
    return false;
  }

  release(): void {
    Atomics.add(this.positions, Position.Read, messageWords(this.end - this.start));
    if (this.usedWords() <= this.capacity / 2) this.producerBell.ring();
  }
}
