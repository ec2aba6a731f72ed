/**
 * 64-bit counters in shared memory, with one writer. A counter is an aligned pair of words, low word first, and is
 * named by the position of that word.
 *
 * An addition is one plain store to the low word. Only a carry, once in 2^32, is a 64-bit atomic addition. So both
 * halves never change in separate steps, and a reader's 64-bit load is never torn.
 */
export class Counters {
  private readonly words: Int32Array;
  private readonly pairs: BigUint64Array;

  constructor(buffer: SharedArrayBuffer) {
    this.words = new Int32Array(buffer);
    this.pairs = new BigUint64Array(buffer);
  }

  /** `amount` is below 2^31, so the low word has wrapped exactly when its top bit went from 1 to 0. */
  add(at: number, amount: number): void {
    const before = this.words[at];
    const after = (before + amount) | 0;
    if ((before & ~after) >= 0) this.words[at] = after;
    else this.carry(at, amount);
  }

  read(at: number): bigint {
    return Atomics.load(this.pairs, at >>> 1);
  }

  private carry(at: number, amount: number): void {
    Atomics.add(this.pairs, at >>> 1, BigInt(amount));
  }
}
