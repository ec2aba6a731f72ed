// The writer's map from a key's hash to its row: open addressing with linear probing. It is at most half full,
// which keeps it in the cache, and a quarter once the table is full, which keeps probes short while rows come and go.
//
//   slots:   | the hash's top bits | row + 1 |     0 is a free slot; a tombstone has top bits and no row
//   slotOfRow: for each row, its slot + 1, or 0
//
// Entries never move, so a row is deleted without a hash or a look at its neighbours. All the slots that the row
// limit can need are reserved at once, and the index grows by using more of them.
import type { RowKeys } from "./row-keys.ts";

export const NO_ROW = -1;

const FIRST_SLOTS = 1024;
const TOMBSTONE = 1 << 31;
const ROWS_PER_REHASH = 256;

/** A shift, because V8 would keep the result of `**` as a double, and convert the mask at each use. */
function atLeast(slots: number): number {
  return 1 << (32 - Math.clz32(Math.max(slots, FIRST_SLOTS) - 1));
}

/** The size of an index: `slots`, then `slotOfRow`. */
export function indexWords(limit: number): number {
  return atLeast(4 * limit) + limit;
}

export class HashIndex {
  private readonly slots: Int32Array;
  private readonly slotOfRow: Int32Array;
  private readonly rowMask: number;
  private readonly hashes = new Int32Array(ROWS_PER_REHASH);
  private mask = FIRST_SLOTS - 1;
  /** The rows that it has or has had are those below this. */
  private extent = 0;
  private tombstones = 0;
  /** Receives what `prefetch` loads, so that the compiler keeps the loads. */
  private loaded = 0;

  constructor(
    buffer: SharedArrayBuffer,
    private readonly limit: number,
    private readonly keys: Pick<RowKeys, "holds" | "hashOfRow">,
  ) {
    this.slots = new Int32Array(buffer, 0, indexWords(limit) - limit);
    this.slotOfRow = new Int32Array(buffer, this.slots.byteLength);
    this.rowMask = -1 >>> Math.clz32(limit);
  }

  /**
   * Prefetches the slots of these hashes. The loop does nothing else: work that waits for a load fills the
   * CPU's queues, and then far fewer misses overlap.
   */
  prefetch(hashes: Int32Array, count: number): void {
    const { slots, mask } = this;
    let loaded = 0;
    for (let i = 0; i < count; i++) loaded |= slots[hashes[i] & mask];
    this.loaded |= loaded;
  }

  /** Prefetches the slots of rows that are about to be deleted. */
  prefetchSlotsOf(from: number, to: number): void {
    const { slots, slotOfRow, mask } = this;
    let loaded = 0;
    for (let row = from; row < to; row++) loaded |= slots[slotOfRow[row] & mask];
    this.loaded |= loaded;
  }

  /** The row that most likely has this hash, or NO_ROW. It picks between two slots with no branch to mispredict. */
  likelyRow(hash: number): number {
    const { slots, mask, rowMask } = this;
    const first = slots[hash & mask];
    const second = slots[(hash + 1) & mask];
    const difference = (first ^ hash) & ~rowMask;
    const goesOn = ((difference | (0 - difference)) & (first | (0 - first))) >> 31;
    let slot = first ^ ((first ^ second) & goesOn);
    for (let at = (hash + 2) & mask; ((slot ^ hash) & ~rowMask) !== 0 && slot !== 0; at = (at + 1) & mask) {
      slot = slots[at];
    }
    return (slot & rowMask) - 1;
  }

  /** The row with this hash that holds the key, or NO_ROW. */
  find(hash: number, key: number): number {
    const { slots, mask, rowMask } = this;
    for (let at = hash & mask; slots[at] !== 0; at = (at + 1) & mask) {
      const row = (slots[at] & rowMask) - 1;
      if (((slots[at] ^ hash) & ~rowMask) === 0 && row >= 0 && this.keys.holds(row, key)) return row;
    }
    return NO_ROW;
  }

  add(hash: number, row: number): void {
    if (row >= this.extent) this.extent = row + 1;
    if (this.isCrowded()) this.rebuild();
    this.insert(hash, row);
  }

  /** A tombstone stays only where a probe may have to go past it. */
  delete(row: number): void {
    const { slots, slotOfRow, mask } = this;
    let at = slotOfRow[row] - 1;
    slotOfRow[row] = 0;
    const next = slots[(at + 1) & mask];
    const isPassed = (next | (0 - next)) >>> 31;
    slots[at] = isPassed << 31;
    this.tombstones += isPassed;
    for (at = (at - 1) & mask; slots[at] === TOMBSTONE && isPassed === 0; at = (at - 1) & mask) {
      slots[at] = 0;
      this.tombstones--;
    }
  }

  /** Starts afresh with those rows below `extent` that are in use. */
  restore(extent: number, isInUse: (row: number) => boolean): void {
    this.extent = extent;
    for (let row = 0; row < extent; row++) this.slotOfRow[row] = isInUse(row) ? 1 : 0;
    this.slotOfRow.fill(0, extent, extent + 1);
    this.rebuild();
  }

  private isCrowded(): boolean {
    const { mask, extent } = this;
    return (extent === this.limit ? 4 : 2) * extent > mask + 1 || 4 * this.tombstones > mask;
  }

  private rebuild(): void {
    const { hashes, slotOfRow, extent } = this;
    this.mask = atLeast((extent === this.limit ? 4 : 2) * extent) - 1;
    this.slots.fill(0, 0, this.mask + 1);
    this.tombstones = 0;
    for (let first = 0; first < extent; first += ROWS_PER_REHASH) {
      const count = Math.min(ROWS_PER_REHASH, extent - first);
      for (let i = 0; i < count; i++) hashes[i] = this.keys.hashOfRow(first + i);
      this.prefetch(hashes, count);
      for (let i = 0; i < count; i++) if (slotOfRow[first + i] !== 0) this.insert(hashes[i], first + i);
    }
  }

  private insert(hash: number, row: number): void {
    const { slots, mask, rowMask } = this;
    let at = hash & mask;
    while ((slots[at] & rowMask) !== 0) at = (at + 1) & mask;
    this.tombstones -= slots[at] >>> 31;
    slots[at] = (hash & ~rowMask) | (row + 1);
    this.slotOfRow[row] = at + 1;
  }
}
