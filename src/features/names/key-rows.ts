import { HashIndex, indexWords, NO_ROW } from "../../memory/hash-index.ts";
import { unpredictableWords } from "../../unpredictable.ts";

/** In octets. */
export function keyRowsFootprint(keyWords: number, limit: number): number {
  return 4 * (limit * keyWords + indexWords(limit)) + limit;
}

/** Gives each key of a few words a row number, up to a limit. A key is read from the start of the array it is in. */
export class KeyRows {
  size = 0;
  evictions = 0;
  readonly keys: Int32Array;
  private readonly index: HashIndex;
  /** 1 for a row that has been found since the hand last passed it: the clock algorithm. */
  private readonly wasUsed: Uint8Array;
  private hand = 0;
  private sought: Int32Array;
  /** Secret, so that a sender cannot pick keys that collide. */
  private readonly seeds = unpredictableWords(2).map((word) => word | 1);

  constructor(
    readonly keyWords: number,
    readonly limit: number,
  ) {
    this.keys = new Int32Array(limit * keyWords);
    this.sought = this.keys;
    this.wasUsed = new Uint8Array(limit);
    this.index = new HashIndex(new SharedArrayBuffer(4 * indexWords(limit)), limit, this);
  }

  /** NO_ROW if it has none. */
  find(key: Int32Array): number {
    if (this.size === 0) return NO_ROW;
    this.sought = key;
    return this.index.find(this.hashOf(key, 0), 0);
  }

  /** Has the row outlast those that nobody uses. */
  markUsed(row: number): void {
    this.wasUsed[row] = 1;
  }

  /** For a key that has no row. At the limit it takes that of another key, of which `watcher` is told first. */
  add(key: Int32Array, watcher?: { beforeEviction(row: number): void }): number {
    const { keys, keyWords } = this;
    const isFull = this.size === this.limit;
    const row = isFull ? this.evict() : this.size++;
    if (isFull) watcher?.beforeEviction(row);
    for (let i = 0; i < keyWords; i++) keys[row * keyWords + i] = key[i];
    this.index.add(this.hashOf(key, 0), row);
    return row;
  }

  /** This and `hashOfRow` are for the index. */
  holds(row: number): boolean {
    const { keys, keyWords, sought } = this;
    let difference = 0;
    for (let i = 0; i < keyWords; i++) difference |= keys[row * keyWords + i] ^ sought[i];
    return difference === 0;
  }

  hashOfRow(row: number): number {
    return this.hashOf(this.keys, row * this.keyWords);
  }

  private hashOf(words: Int32Array, at: number): number {
    const factor = this.seeds[1];
    let hash = this.seeds[0];
    for (let i = 0; i < this.keyWords; i++) {
      hash = Math.imul(hash ^ words[at + i], factor);
      hash ^= hash >>> 15;
    }
    hash = Math.imul(hash, 0x2c1b_3c6d);
    return hash ^ (hash >>> 16);
  }

  private evict(): number {
    for (;;) {
      const row = this.hand;
      this.hand = row + 1 === this.limit ? 0 : row + 1;
      if (this.wasUsed[row] === 0) {
        this.index.delete(row);
        this.evictions++;
        return row;
      }
      this.wasUsed[row] = 0;
    }
  }
}
