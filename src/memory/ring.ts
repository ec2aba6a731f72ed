// A lock-free queue of messages from one thread. Each of its consumers gets every message.
//
//   positions:  | written | ... | read by consumer 0 | ... |     words so far, modulo 2^32, cache lines apart
//   data:       | kind | length | body ... | kind | length | body ... |
//
// A body is contiguous and starts on an 8-byte boundary, so both sides use it in place. Where a message would cross
// the end of the data, a filler takes up the rest.
import { Doorbell } from "./doorbell.ts";

const WRITTEN = 0;
const POSITION_WORDS = 32;
/** A producer that waits for long still shows that it is alive. */
const LONGEST_SLEEP_MS = 500;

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
  /** This ring has `capacity` words of it, from `base`. */
  readonly data: SharedArrayBuffer;
  readonly base: number;
  readonly capacity: number;
  readonly producerBell: SharedArrayBuffer;
  readonly consumerBells: readonly SharedArrayBuffer[];
}

/**
 * Rings in one buffer, so that an offset names a message of any of them. `capacity` is a power of two. Rings that
 * share a consumer share its doorbell.
 */
export function createRings(count: number, capacity: number, consumerBells: readonly Doorbell[]): SharedRing[] {
  const words = (length: number): SharedArrayBuffer => new SharedArrayBuffer(length * Int32Array.BYTES_PER_ELEMENT);
  const data = words(count * capacity);
  return Array.from({ length: count }, (_, index) => ({
    positions: words((1 + consumerBells.length) * POSITION_WORDS),
    data,
    base: index * capacity,
    capacity,
    producerBell: new Doorbell().buffer,
    consumerBells: consumerBells.map(({ buffer }) => buffer),
  }));
}

export function createRing(capacity: number, consumerBell: Doorbell): SharedRing {
  return createRings(1, capacity, [consumerBell])[0];
}

function messageWords(bodyWords: number): number {
  return Header.Words + bodyWords + (bodyWords & 1);
}

abstract class RingEnd {
  /** The data as words, and as doubles at half the offset. */
  readonly words: Int32Array;
  readonly doubles: Float64Array;
  protected readonly base: number;
  protected readonly capacity: number;
  protected readonly positions: Int32Array;
  protected readonly producerBell: Doorbell;

  constructor(ring: SharedRing) {
    this.words = new Int32Array(ring.data);
    this.doubles = new Float64Array(ring.data);
    this.base = ring.base;
    this.capacity = ring.capacity;
    this.positions = new Int32Array(ring.positions);
    this.producerBell = new Doorbell(ring.producerBell);
  }

  get isEmpty(): boolean {
    return this.usedWords() === 0;
  }

  abstract usedWords(): number;

  protected wordsAfter(position: number): number {
    return (Atomics.load(this.positions, WRITTEN) - Atomics.load(this.positions, position)) | 0;
  }

  protected offsetOf(position: number): number {
    return this.base + (this.positions[position] & (this.capacity - 1));
  }
}

export class RingProducer extends RingEnd {
  private readonly consumerBells: readonly Doorbell[];
  readonly isHalfEmpty = (): boolean => this.usedWords() <= this.capacity / 2;

  /** `onWait` is called now and then while it waits for room. */
  constructor(
    ring: SharedRing,
    private readonly onWait?: () => void,
  ) {
    super(ring);
    this.consumerBells = ring.consumerBells.map((bell) => new Doorbell(bell));
  }

  /** By the consumer that is furthest behind. */
  usedWords(): number {
    let most = 0;
    for (let at = POSITION_WORDS; at < this.positions.length; at += POSITION_WORDS)
      most = Math.max(most, this.wordsAfter(at));
    return most;
  }

  /**
   * Finds room for a body of up to `words`, waiting at most `timeoutMs`, and returns its offset or NO_ROOM.
   * A message may take up a quarter of the ring.
   */
  reserve(words: number, timeoutMs: number): number {
    const size = messageWords(words);
    if (size > this.capacity / 4) throw new RangeError(`a message of ${words} words is too long for this ring`);
    const untilEnd = this.base + this.capacity - this.offsetOf(WRITTEN);
    const filler = size > untilEnd ? untilEnd : 0;
    if (this.usedWords() + filler + size > this.capacity && !this.waitForRoom(timeoutMs)) return NO_ROOM;
    if (filler > 0) this.commit(FILLER, filler - Header.Words);
    return this.offsetOf(WRITTEN) + Header.Words;
  }

  /** Publishes the reserved message. A sleeping consumer is left asleep until there is much to do, or `wake`. */
  commit(kind: number, words: number): void {
    const offset = this.offsetOf(WRITTEN);
    this.words[offset + Header.Kind] = kind;
    this.words[offset + Header.Length] = words;
    Atomics.add(this.positions, WRITTEN, messageWords(words));
    if (this.usedWords() >= this.capacity / 4) this.wake();
  }

  wake(): void {
    for (let i = 0; i < this.consumerBells.length; i++) this.consumerBells[i].notify();
  }

  /** Like `wake`, but leaves a consumer alone that will look again soon by itself. */
  wakeIfIdle(): void {
    for (let i = 0; i < this.consumerBells.length; i++) this.consumerBells[i].notifyIfIdle();
  }

  /** Waits for half the ring, so that a fast producer is not woken for every message. */
  private waitForRoom(timeoutMs: number): boolean {
    if (timeoutMs === 0) return false;
    const deadline = performance.now() + timeoutMs;
    while (!this.isHalfEmpty()) {
      const left = deadline - performance.now();
      if (left <= 0) return false;
      this.onWait?.();
      this.producerBell.wait(this.isHalfEmpty, Math.min(left, LONGEST_SLEEP_MS));
    }
    return true;
  }
}

export class RingConsumer extends RingEnd {
  /** The message that `peek` found. Its body, from `start` to `end` in `words`, is borrowed until `release`. */
  kind = 0;
  start = 0;
  end = 0;
  private readonly position: number;

  /** `consumer` is its index among the ring's doorbells. */
  constructor(ring: SharedRing, consumer: number = 0) {
    super(ring);
    this.position = (1 + consumer) * POSITION_WORDS;
  }

  usedWords(): number {
    return this.wordsAfter(this.position);
  }

  peek(): boolean {
    while (!this.isEmpty) {
      const offset = this.offsetOf(this.position);
      this.kind = this.words[offset + Header.Kind];
      this.start = offset + Header.Words;
      this.end = this.start + this.words[offset + Header.Length];
      if (this.kind !== FILLER) return true;
      this.release();
    }
    return false;
  }

  release(): void {
    Atomics.add(this.positions, this.position, messageWords(this.end - this.start));
    if (this.usedWords() <= this.capacity / 2) this.producerBell.notify();
  }
}
