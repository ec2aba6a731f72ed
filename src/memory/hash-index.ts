// The writer's map from a key's hash to its row: open addressing with linear probing. It is at most half full,
// which keeps it in the cache, and a quarter once the table is full, which keeps deletions short.
//
//   slot:  | the hash's top bits | row + 1 |     0 is a free slot
//
// All the slots that the row limit can need are reserved at once, and the index grows by using more of them.
import type { RowKeys } from "./row-keys.ts";

export const NO_ROW = -1;

const FIRST_SLOTS = 1024;
const ROWS_PER_REHASH = 256;

function atLeast(slots: number): number {
  return 2 ** (32 - Math.clz32(Math.max(slots, FIRST_SLOTS) - 1));
}

export function slotsFor(limit: number): number {
  return atLeast(4 * limit);
}

export class HashIndex {
  private readonly rowMask: number;
  private readonly hashes = new Int32Array(ROWS_PER_REHASH);
  private mask = FIRST_SLOTS - 1;
  /** Receives what `touch` loads, so that the compiler keeps the loads. */
  private loaded = 0;

  /** A row with a new number is added only when all rows below it are in the index. */
  constructor(
    private readonly slots: Int32Array,
    private readonly limit: number,
    private readonly keys: RowKeys,
  ) {
    this.rowMask = -1 >>> Math.clz32(limit);
  }

  /**
   * Pulls the slots of these hashes into the cache. The loop does nothing else: work that waits for a load fills the
   * CPU's queues, and then far fewer misses overlap.
   */
  touch(hashes: Int32Array, count: number): void {
    const { slots, mask } = this;
    let loaded = 0;
    for (let i = 0; i < count; i++) loaded |= slots[hashes[i] & mask];
    this.loaded |= loaded;
  }

  /** The row that most likely has this hash, or NO_ROW. It picks between two slots with no branch to mispredict. */
  guess(hash: number): number {
    const { slots, mask, rowMask } = this;
    const first = slots[hash & mask];
    const second = slots[(hash + 1) & mask];
    const difference = (first ^ hash) & ~rowMask;
    let slot = first ^ ((first ^ second) & ((difference | (0 - difference)) >> 31));
    for (let at = (hash + 2) & mask; ((slot ^ hash) & ~rowMask) !== 0 && slot !== 0; at = (at + 1) & mask) {
      slot = slots[at];
    }
    return (slot & rowMask) - 1;
  }

  /** The row after the first of this hash, which `delete` would look at, or NO_ROW. */
  follower(hash: number): number {
    return (this.slots[(hash + 1) & this.mask] & this.rowMask) - 1;
  }

  /** The row with this hash that holds the key, or NO_ROW. */
  find(hash: number, key: number): number {
    const { slots, mask, rowMask } = this;
    for (let at = hash & mask; slots[at] !== 0; at = (at + 1) & mask) {
      const row = (slots[at] & rowMask) - 1;
      if (((slots[at] ^ hash) & ~rowMask) === 0 && this.keys.holds(row, key)) return row;
    }
    return NO_ROW;
  }

  add(hash: number, row: number): void {
    if (2 * row > this.mask) this.rebuild(row);
    this.place(hash, row);
  }

  /** Closes the gap by moving later entries back, so that a table that churns collects no tombstones. */
  delete(row: number): void {
    const { slots, mask, rowMask, keys } = this;
    let gap = keys.hashOfRow(row) & mask;
    while ((slots[gap] & rowMask) !== row + 1) gap = (gap + 1) & mask;
    for (let at = (gap + 1) & mask; slots[at] !== 0; at = (at + 1) & mask) {
      const home = keys.hashOfRow((slots[at] & rowMask) - 1) & mask;
      if (((at - home) & mask) < ((at - gap) & mask)) continue;
      slots[gap] = slots[at];
      gap = at;
    }
    slots[gap] = 0;
  }

  /** Call it when all rows are in use. */
  makeRoomForChurn(): void {
    if (this.mask < this.slots.length - 1) this.rebuild(this.limit);
  }

  /** Starts afresh with the rows below `extent`. */
  rebuild(extent: number): void {
    const { hashes } = this;
    this.mask = (extent === this.limit ? this.slots.length : atLeast(2 * (extent + 1))) - 1;
    this.slots.fill(0, 0, this.mask + 1);
    for (let first = 0; first < extent; first += ROWS_PER_REHASH) {
      const count = Math.min(ROWS_PER_REHASH, extent - first);
      for (let i = 0; i < count; i++) hashes[i] = this.keys.hashOfRow(first + i);
      this.touch(hashes, count);
      for (let i = 0; i < count; i++) this.place(hashes[i], first + i);
    }
  }

  private place(hash: number, row: number): void {
    const { slots, mask } = this;
    let at = hash & mask;
    while (slots[at] !== 0) at = (at + 1) & mask;
    slots[at] = (hash & ~this.rowMask) | (row + 1);
  }
}
