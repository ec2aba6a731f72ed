import { Counters, raiseHighWord } from "./counters.ts";
import { eviction } from "./eviction.ts";
import { HashIndex, NO_ROW } from "./hash-index.ts";
import { publish } from "./ordering.ts";
import { rowKeys } from "./row-keys.ts";
import {
  firstCounterWord,
  JOURNAL_ENTRIES,
  RowWord,
  rowsOf,
  type SharedTable,
  Status,
  spareWordOf,
  strideOf,
} from "./table-layout.ts";

/** A table this small stays in the CPU's cache by itself. */
const CACHED_ROWS = 2048;
const WARM_UP_TICKS = 50;

/**
 * The one thread that changes a table. A key is named by its offset in the writer's `keys`, and read in place.
 * A row that is returned stays valid until the next `findOrAdd`, which may evict it.
 */
export interface TableWriter {
  /**
   * Prefetches the rows of the keys from `start` to `end`, `step` words apart, and writes a lookup hint for each: the
   * row that the key most likely has. Cache misses in a tight loop overlap, where single lookups would wait for each.
   */
  prefetch(start: number, end: number, step: number, hints: Int32Array): void;
  /** Returns the key's row, now marked as used, or NO_ROW. A wrong hint, or NO_ROW for none, only costs time. */
  find(key: number, hint: number): number;
  /** At the row limit, a new key evicts a row that has been idle for long. */
  findOrAdd(key: number, hint: number): number;
  /** `amount` is below 2^31. */
  add(row: number, counter: number, amount: number): void;
  /** Uses a counter to hold 32 bits, such as a time. */
  set(row: number, counter: number, value: number): void;
  /** What `set` stored. */
  get(row: number, counter: number): number;
  /** Removal writes 0xFFFFFFFF as a tombstone, so no key may begin with that value. */
  remove(row: number): void;
  /** Removes the rows in which word `keyWord` of the key passes `test`. */
  removeWhere(keyWord: number, test: (word: number) => boolean): void;
  /**
   * Changes the row limit, up to the table's capacity, and removes the rows beyond it. At 0, `findOrAdd` must not be
   * called.
   */
  setLimit(limit: number): void;
  /** Evicts a row although the table is not full, to make room in another table. The table must not be empty. */
  shrink(): void;
  /** Sets the data clock's time, in ticks. */
  setTime(ticks: number): void;
}

/** For an analyser that keeps more than counts. */
export interface RowHooks {
  /** Called before readers can see the row. */
  added(row: number): void;
  removed?(row: number): void;
}

/**
 * A closure rather than a class, because V8 compiles a closure that exists only once with what it captured as
 * constants: array addresses, bounds, the key's width. That makes a lookup several times cheaper.
 */
export function tableWriter(table: SharedTable, keys: Int32Array, hooks?: RowHooks): TableWriter {
  const { keyWords, counters } = table.shape;
  const stride = strideOf(table.shape);
  const firstCounter = firstCounterWord(table.shape);
  const rows = rowsOf(table);
  const halves = new Uint16Array(table.rows, rows.byteOffset);
  const spareWord = spareWordOf(table.shape);
  const serials = new Int32Array(table.serials);
  const highWords = new BigUint64Array(table.highWords);
  const status = new Int32Array(table.status);
  const statusCounters = new Counters(table.status);
  const journal = new Int32Array(table.journal);
  const ownKeys = rowKeys(table, rows, keys);
  const { hashOf, holds } = ownKeys;
  const index = new HashIndex(table.index, table.limit, ownKeys);
  const freeRows: number[] = [];
  const state = {
    limit: table.limit,
    serialLow: 0,
    serialHigh: 0,
    ticks: 0,
    /**
     * The LRU's logical clock. It advances with each insertion and each tick, so the same frames always evict the same
     * rows.
     */
    useClock: 0,
    /** Receives what `prefetchRows` loads, so that the compiler keeps the loads. */
    loaded: 0,
  };

  /**
   * Prefetches rows. If a row has a spare half-word, it stores a 0 over that 0: the CPU continues past a store that
   * misses the cache, but waits for a load.
   */
  const prefetchRows = (numbers: Int32Array, count: number): void => {
    let loaded = 0;
    for (let i = 0; i < count; i++) {
      const base = Math.imul(numbers[i] & ~(numbers[i] >> 31), stride);
      if (spareWord !== undefined) halves[2 * (base + spareWord)] = 0;
      else loaded |= rows[base] | rows[base + stride - 1];
    }
    state.loaded = loaded;
  };

  const victims = eviction(rows, serials, stride, (from, to) => index.prefetchSlotsOf(from, to));
  const carry = (at: number): void => {
    publish(status, Status.HasHighWords, 1);
    raiseHighWord(highWords, at);
  };

  const zeroCounters = (row: number): void => {
    for (let i = 0, at = Math.imul(row, stride) + firstCounter; i < counters; i++) rows[at + i] = 0;
    if (status[Status.HasHighWords] === 0) return;
    // A page that is only read takes no memory.
    for (let at = row * counters; at < (row + 1) * counters; at++) if (highWords[at] !== 0n) highWords[at] = 0n;
  };

  const clear = (row: number): void => {
    index.delete(row);
    publish(serials, 2 * row, 0);
    zeroCounters(row);
    status[Status.LastDeleteTime] = state.ticks;
    statusCounters.add(Status.Evictions, 1);
    hooks?.removed?.(row);
  };

  const noteChange = (row: number): void => {
    const changes = status[Status.Changes];
    journal[changes & (JOURNAL_ENTRIES - 1)] = row;
    publish(status, Status.Changes, changes + 1);
  };

  const remove = (row: number): void => {
    clear(row);
    if (row < state.limit) freeRows.push(row);
    // A hint may still name the row, and must not find its old key there.
    rows[row * stride + RowWord.Key] = -1;
    status[Status.Size]--;
    noteChange(row);
  };

  /**
   * The lookup for a key whose hint was wrong. It is kept as one long function so that V8 does not inline it: a new
   * table sees only new keys, so V8 would otherwise take this path for the hot one and copy it into each caller.
   */
  const search = (key: number, mayAdd: boolean): number => {
    const hash = hashOf(keys, key);
    const found = index.find(hash, key);
    if (found !== NO_ROW || !mayAdd) return found;

    const size = status[Status.Size];
    const hasRoom = size < state.limit;
    const row = hasRoom
      ? (freeRows.pop() ?? size)
      : victims.choose(Math.min(status[Status.Extent], state.limit), state.useClock);
    if (!hasRoom) clear(row);
    state.serialLow = (state.serialLow + 1) | 0;
    if (state.serialLow === 0) {
      state.serialLow = 1;
      state.serialHigh++;
    }
    state.useClock = (state.useClock + 1) | 0;
    serials[2 * row + 1] = state.serialHigh;
    for (let i = 0, at = Math.imul(row, stride) + RowWord.Key; i < keyWords; i++) rows[at + i] = keys[key + i];
    hooks?.added(row);
    publish(serials, 2 * row, state.serialLow);
    index.add(hash, row);
    statusCounters.add(Status.Insertions, 1);

    if (hasRoom) status[Status.Size] = size + 1;
    if (row === status[Status.Extent]) status[Status.Extent] = row + 1;
    noteChange(row);
    return row;
  };

  const use = (key: number, hint: number, mayAdd: boolean): number => {
    const row = hint >= 0 && holds(hint, key) ? hint : search(key, mayAdd);
    if (row >= 0) rows[Math.imul(row, stride) + RowWord.LastUse] = state.useClock;
    return row;
  };

  const setTime = (ticks: number): void => {
    if (ticks === state.ticks) return;
    state.ticks = ticks;
    state.useClock = (state.useClock + 1) | 0;
    victims.dropThreshold();
  };
  // V8 must see a tick pass before it compiles the analyser, or it will have to compile it twice.
  for (let ticks = WARM_UP_TICKS; ticks >= 0; ticks--) setTime(ticks);

  /**
   * Recovers the table of a writer that died, perhaps in the middle of a change. Only the rows themselves are trusted.
   */
  const recover = (): void => {
    const extent = status[Status.Extent];
    const insertions = statusCounters.read(Status.Insertions);
    // Serials run ahead of insertions by one for each 0 that was skipped, and by one that may not have been counted.
    const serial = insertions + (insertions >> 32n) + 2n;
    state.serialLow = Number(BigInt.asIntN(32, serial));
    state.serialHigh = Number(serial >> 32n);
    state.useClock = rows[RowWord.LastUse];
    index.restore(extent, (row) => serials[2 * row] !== 0);
    for (let row = 0, base = 0; row < extent; row++, base += stride) {
      if (((rows[base + RowWord.LastUse] - state.useClock) | 0) > 0) state.useClock = rows[base + RowWord.LastUse];
      if (serials[2 * row] !== 0) continue;
      zeroCounters(row);
      freeRows.push(row);
    }
    status[Status.Size] = extent - freeRows.length;
    // Overflow the journal, so that readers rescan all rows and find any change that did not reach it.
    publish(status, Status.Changes, status[Status.Changes] + JOURNAL_ENTRIES);
  };
  if (status[Status.Extent] > 0) recover();

  return {
    prefetch(start, end, step, hints) {
      const isLarge = status[Status.Extent] > CACHED_ROWS;
      let count = 0;
      for (let key = start; key < end; key += step) hints[count++] = hashOf(keys, key);
      if (isLarge) index.prefetch(hints, count);
      for (let i = 0; i < count; i++) hints[i] = index.likelyRow(hints[i]);
      if (isLarge) prefetchRows(hints, count);
    },
    find: (key, hint) => use(key, hint, false),
    findOrAdd: (key, hint) => use(key, hint, true),
    add(row, counter, amount) {
      const at = Math.imul(row, stride) + firstCounter + counter;
      const before = rows[at];
      const after = (before + amount) | 0;
      rows[at] = after;
      if ((before ^ after) < 0) carry(row * counters + counter);
    },
    set(row, counter, value) {
      rows[Math.imul(row, stride) + firstCounter + counter] = value;
    },
    get: (row, counter) => rows[Math.imul(row, stride) + firstCounter + counter],
    remove,
    removeWhere(keyWord, test) {
      for (let row = 0, base = 0; row < status[Status.Extent]; row++, base += stride) {
        if (serials[2 * row] !== 0 && test(rows[base + RowWord.Key + keyWord])) remove(row);
      }
    },
    setLimit(limit) {
      state.limit = Math.min(limit, table.limit);
      // Keep the rows below the limit, since eviction looks only there.
      freeRows.length = 0;
      for (let row = status[Status.Extent] - 1; row >= 0; row--) {
        if (row >= state.limit && serials[2 * row] !== 0) remove(row);
        else if (row < state.limit && serials[2 * row] === 0) freeRows.push(row);
      }
    },
    shrink: () => remove(victims.choose(Math.min(status[Status.Extent], state.limit), state.useClock)),
    setTime,
  };
}
