import { randomFillSync } from "node:crypto";
import { Counters } from "./counters.ts";
import { HashIndex, Slot } from "./hash-index.ts";
import { firstCounterWord, JOURNAL_ENTRIES, RowWord, rowWords, type SharedTable, Status } from "./table-layout.ts";

export const NO_ROW = -1;

/** How many rows compete for eviction. */
const CANDIDATES = 8;

/** Fixed-size records that hold the keys: the first at `start`, the last before `end`. */
export interface Records {
  readonly words: Int32Array;
  readonly start: number;
  readonly end: number;
  readonly stride: number;
}

/**
 * The one thread that changes a table. Keys are read in place, as `keys[at]` onwards, and come with their hash.
 * A row that is returned stays valid until the next `findOrAdd`, which may evict it.
 */
export class TableWriter {
  private readonly rows: Int32Array;
  private readonly counters: Counters;
  private readonly status: Int32Array;
  private readonly statusCounters: Counters;
  private readonly journal: Int32Array;
  private readonly index = new HashIndex();
  private readonly seeds: Int32Array;
  private readonly keyWords: number;
  private readonly stride: number;
  private readonly firstCounter: number;
  private readonly limit: number;
  private serialLow = 0;
  private serialHigh = 0;
  private evictionHand = 0;
  /** Orders uses. It moves with each insertion and each tick, so the same frames evict the same rows on every run. */
  private useClock = 0;
  private ticks = 0;
  /** Receives what `prepare` loads, so that the compiler keeps the loads. */
  loaded = 0;

  constructor(table: SharedTable) {
    this.rows = new Int32Array(table.rows);
    this.counters = new Counters(table.rows);
    this.status = new Int32Array(table.status);
    this.statusCounters = new Counters(table.status);
    this.journal = new Int32Array(table.journal);
    this.keyWords = table.shape.keyWords;
    this.stride = rowWords(table.shape);
    this.firstCounter = firstCounterWord(table.shape);
    this.limit = table.limit;
    this.seeds = randomFillSync(new Int32Array(2 * this.keyWords));
  }

  /** Tells the table the data clock's time, in ticks. */
  setTime(ticks: number): void {
    if (ticks === this.ticks) return;
    this.ticks = ticks;
    this.useClock = (this.useClock + 1) | 0;
  }

  /** Multilinear in the key's 16-bit halves, with secret factors: a sender cannot pick keys that collide. */
  hash(keys: Int32Array, at: number): number {
    const { seeds } = this;
    let sum = 0;
    for (let i = 0; i < this.keyWords; i++) {
      const word = keys[at + i];
      sum = (sum + Math.imul(word, seeds[2 * i]) + Math.imul(word >>> 16, seeds[2 * i + 1])) | 0;
    }
    sum = Math.imul(sum ^ (sum >>> 16), 0x2c1b3c6d);
    return sum ^ (sum >>> 15);
  }

  /**
   * Fills `hashes` for the key at `keyOffset` of each record, and pulls their slots and rows into the cache.
   * Loads in a tight loop overlap; the same misses taken one lookup at a time would each be waited for.
   */
  prepare(records: Records, keyOffset: number, hashes: Int32Array): void {
    const { words, end, stride } = records;
    const { slots, mask } = this.index;
    const { rows, stride: rowStride } = this;
    let count = 0;
    let loaded = 0;
    for (let at = records.start; at < end; at += stride) hashes[count++] = this.hash(words, at + keyOffset);
    for (let i = 0; i < count; i++) loaded |= slots[hashes[i] & mask];
    for (let i = 0; i < count; i++) {
      const rowEnd = slots[(hashes[i] & mask) + Slot.Row] * rowStride;
      if (rowEnd !== 0) loaded |= rows[rowEnd - rowStride] | rows[rowEnd - 1];
    }
    this.loaded = loaded;
  }

  /** Returns the key's row, now marked as used, or NO_ROW. */
  find(keys: Int32Array, at: number, hash: number): number {
    const { slots, mask } = this.index;
    for (let slot = hash & mask; ; slot = (slot + Slot.Words) & mask) {
      const row = slots[slot + Slot.Row] - 1;
      if (row === NO_ROW) return NO_ROW;
      if (slots[slot + Slot.Hash] === hash && this.holds(row, keys, at)) {
        this.rows[row * this.stride + RowWord.LastUse] = this.useClock;
        return row;
      }
    }
  }

  /** At the row limit, a new key takes the place of a row that has not been used for long. */
  findOrAdd(keys: Int32Array, at: number, hash: number): number {
    const row = this.find(keys, at, hash);
    return row === NO_ROW ? this.insert(keys, at, hash) : row;
  }

  add(row: number, counter: number, amount: number): void {
    this.counters.add(row * this.stride + this.firstCounter + 2 * counter, amount);
  }

  private holds(row: number, keys: Int32Array, at: number): boolean {
    const { rows } = this;
    const key = row * this.stride + RowWord.Key;
    let difference = 0;
    for (let i = 0; i < this.keyWords; i++) difference |= rows[key + i] ^ keys[at + i];
    return difference === 0;
  }

  private insert(keys: Int32Array, at: number, hash: number): number {
    const { rows, status } = this;
    const size = status[Status.Size];
    const row = size < this.limit ? size : this.evict();
    const base = row * this.stride;
    this.serialLow = (this.serialLow + 1) | 0;
    if (this.serialLow === 0) {
      this.serialLow = 1;
      this.serialHigh++;
    }
    this.useClock = (this.useClock + 1) | 0;
    rows[base + RowWord.SerialHigh] = this.serialHigh;
    rows[base + RowWord.LastUse] = this.useClock;
    for (let i = 0; i < this.keyWords; i++) rows[base + RowWord.Key + i] = keys[at + i];
    Atomics.store(rows, base + RowWord.SerialLow, this.serialLow);
    this.index.add(hash, row);

    if (row === size) status[Status.Size] = size + 1;
    const changes = status[Status.Changes];
    this.journal[changes & (JOURNAL_ENTRIES - 1)] = row;
    Atomics.store(status, Status.Changes, changes + 1);
    return row;
  }

  private evict(): number {
    const row = this.chooseVictim();
    const base = row * this.stride;
    this.index.delete(this.hash(this.rows, base + RowWord.Key), row);
    Atomics.exchange(this.rows, base + RowWord.SerialLow, 0);
    for (let i = this.firstCounter; i < this.stride; i++) this.rows[base + i] = 0;
    this.status[Status.LastDeleteTime] = this.ticks;
    this.statusCounters.add(Status.Evictions, 1);
    return row;
  }

  /**
   * The least recently used of a few rows. They are spread over the table, because neighbours were learned
   * together and tend to be busy together, and they move on by one each time, which the CPU's prefetcher follows.
   */
  private chooseVictim(): number {
    const { limit } = this;
    const spacing = Math.max(1, (limit / CANDIDATES) | 0);
    let victim = 0;
    let longestIdle = -1;
    for (let i = 0, row = this.evictionHand; i < CANDIDATES; i++, row = (row + spacing) % limit) {
      const idle = (this.useClock - this.rows[row * this.stride + RowWord.LastUse]) & 0x7fff_ffff;
      if (idle > longestIdle) {
        longestIdle = idle;
        victim = row;
      }
    }
    this.evictionHand = (this.evictionHand + 1) % limit;
    return victim;
  }
}
