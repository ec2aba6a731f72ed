const WORD_MAX = 0xffff_ffff;

/**
 * 64-bit counters in shared memory, with one writer. A counter is an aligned pair of words, low word first, and is
 * named by the position of that word.
 *
 * An addition is one plain store to the low word. Only a carry, once in 2^32, is a 64-bit atomic addition. So both
 * halves never change in separate steps, and a reader's 64-bit load is never torn.
 */
export class Counters {
  private readonly words: Uint32Array;
  private readonly pairs: BigUint64Array;

  constructor(buffer: SharedArrayBuffer) {
    this.words = new Uint32Array(buffer);
    this.pairs = new BigUint64Array(buffer);
  }

  /** `amount` is a whole number from 0 to 2^53. */
  add(at: number, amount: number): void {
    const low = this.words[at] + amount;
    if (low <= WORD_MAX) this.words[at] = low;
    else this.carry(at, amount);
  }

  read(at: number): bigint {
    return Atomics.load(this.pairs, at >>> 1);
  }

  private carry(at: number, amount: number): void {
    Atomics.add(this.pairs, at >>> 1, BigInt(amount));
  }
}
