// 64-bit counters in shared memory, with one writer, that a reader never sees half updated.
//
// A counter has a low word and a 64-bit high word. An addition is one plain store to the low word. The high word counts
// how often bit 31 of the low word has changed, and is raised by an atomic store after each such change. Its lowest bit
// therefore repeats the low word's highest, which tells a reader when the high word is one behind.
import { loadFirst } from "./ordering.ts";

/** Call it after bit 31 of the low word has changed. A plain store could overtake that of the low word. */
export function raiseHighWord(highWords: BigUint64Array, at: number): void {
  Atomics.store(highWords, at, highWords[at] + 1n);
}

/**
 * Copies a counter to two words of `into`, the low half first. `highWords` views the high words as pairs of 32 bits,
 * because reading a bigint would allocate.
 */
export function copyCounter(
  lowWords: Int32Array,
  lowAt: number,
  highWords: Int32Array,
  highAt: number,
  into: Uint32Array,
  to: number,
): void {
  let high: number;
  // If the high word is the same before and after the low word is read, bit 31 changed at most once in between.
  do {
    high = loadFirst(highWords, 2 * highAt) >>> 0;
    high += 2 ** 32 * (loadFirst(highWords, 2 * highAt + 1) & 1);
    into[to] = loadFirst(lowWords, lowAt);
  } while ((high | 0) !== loadFirst(highWords, 2 * highAt));
  const isBehind = into[to] >>> 31 !== (high & 1);
  into[to + 1] = (isBehind ? high + 1 : high) / 2;
}

/** In `Counters`: | low word | unused | high word | */
export const COUNTER_WORDS = 4;

/** Counters outside a table's rows. Each is named by the position of its first word, a multiple of COUNTER_WORDS. */
export class Counters {
  private readonly words: Int32Array;
  private readonly highWords: BigUint64Array;
  private readonly copy = new Uint32Array(2);

  constructor(buffer: SharedArrayBuffer) {
    this.words = new Int32Array(buffer);
    this.highWords = new BigUint64Array(buffer);
  }

  /** `amount` is below 2^31. */
  add(at: number, amount: number): void {
    const before = this.words[at];
    const after = (before + amount) | 0;
    this.words[at] = after;
    if ((before ^ after) < 0) raiseHighWord(this.highWords, (at >> 1) + 1);
  }

  read(at: number): bigint {
    const { words, copy } = this;
    copyCounter(words, at, words, (at >> 1) + 1, copy, 0);
    return (BigInt(copy[1]) << 32n) | BigInt(copy[0]);
  }
}
