// The writer's private map from a key's hash to its row: open addressing with linear probing, at most a quarter full.
//
//   slot:  | the hash's top bits | row + 1 |     0 is a free slot
//
// All the slots that the row limit can need are reserved at once, and the index grows by using more of them.

export const NO_ROW = -1;

const FIRST_SLOTS = 1024;
const SLOTS_PER_ROW = 4;

export class HashIndex {
  private readonly slots: Int32Array;
  private readonly rowMask: number;
  private mask = FIRST_SLOTS - 1;

  /** A row with a new number is added only when all rows below it are in the index. */
  constructor(
    limit: number,
    private readonly hashOfRow: (row: number) => number,
  ) {
    this.rowMask = -1 >>> Math.clz32(limit);
    this.slots = new Int32Array(Math.max(2 ** (32 - Math.clz32(SLOTS_PER_ROW * limit - 1)), FIRST_SLOTS));
  }

  /** The row that most likely has this hash, or NO_ROW. It picks between two slots with no branch to mispredict. */
  guess(hash: number): number {
    const { slots, mask, rowMask } = this;
    const first = slots[hash & mask];
    const second = slots[(hash + 1) & mask];
    const difference = (first ^ hash) & ~rowMask;
    const firstIsWrong = (difference | (0 - difference)) >> 31;
    return ((first ^ ((first ^ second) & firstIsWrong)) & rowMask) - 1;
  }

  /** The row with this hash for which `holds(row, key)`, or NO_ROW. */
  find(hash: number, key: number, holds: (row: number, key: number) => boolean): number {
    const { slots, mask, rowMask } = this;
    for (let at = hash & mask; slots[at] !== 0; at = (at + 1) & mask) {
      const row = (slots[at] & rowMask) - 1;
      if (((slots[at] ^ hash) & ~rowMask) === 0 && holds(row, key)) return row;
    }
    return NO_ROW;
  }

  add(hash: number, row: number): void {
    if (row * SLOTS_PER_ROW > this.mask) {
      this.slots.fill(0, 0, this.mask + 1);
      this.mask = 2 * this.mask + 1;
      for (let earlier = 0; earlier < row; earlier++) this.place(this.hashOfRow(earlier), earlier);
    }
    this.place(hash, row);
  }

  /** Closes the gap by moving later entries back, so that a table that churns collects no tombstones. */
  delete(row: number): void {
    const { slots, mask, rowMask } = this;
    let gap = this.hashOfRow(row) & mask;
    while ((slots[gap] & rowMask) !== row + 1) gap = (gap + 1) & mask;
    for (let at = (gap + 1) & mask; slots[at] !== 0; at = (at + 1) & mask) {
      const home = this.hashOfRow((slots[at] & rowMask) - 1) & mask;
      if (((at - home) & mask) < ((at - gap) & mask)) continue;
      slots[gap] = slots[at];
      gap = at;
    }
    slots[gap] = 0;
  }

  private place(hash: number, row: number): void {
    const { slots, mask } = this;
    let at = hash & mask;
    while (slots[at] !== 0) at = (at + 1) & mask;
    slots[at] = (hash & ~this.rowMask) | (row + 1);
  }
}
