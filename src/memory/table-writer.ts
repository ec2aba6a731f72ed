import { Counters } from "./counters.ts";
import { HashIndex, NO_ROW } from "./hash-index.ts";
import { firstCounterWord, JOURNAL_ENTRIES, RowWord, rowWords, type SharedTable, Status } from "./table-layout.ts";

/** How many rows compete for eviction. */
const CANDIDATES = 8;

/**
 * The one thread that changes a table. A key is named by its offset in the writer's `keys`, and read in place.
 * A row that is returned stays valid until the next `findOrAdd`, which may evict it.
 */
export interface TableWriter {
  /**
   * Guesses the rows of the keys from `start` to `end`, `step` words apart, and pulls them into the cache. Loads in
   * a tight loop overlap; the same misses taken one lookup at a time would each be waited for.
   */
  guess(start: number, end: number, step: number, guesses: Int32Array): void;
  /** Returns the key's row, now marked as used, or NO_ROW. A wrong guess, or NO_ROW for none, only costs time. */
  find(key: number, guess: number): number;
  /** At the row limit, a new key takes the place of a row that has not been used for long. */
  findOrAdd(key: number, guess: number): number;
  /** `amount` is below 2^31. */
  add(row: number, counter: number, amount: number): void;
  /** Uses a counter to hold 32 bits, such as a time. */
  set(row: number, counter: number, value: number): void;
  /** What `set` stored. */
  get(row: number, counter: number): number;
  /** These two are for tables in which no key starts with a word of ones. */
  remove(row: number): void;
  /** Removes the rows with a word of their key that passes a test. */
  removeWhere(keyWord: number, test: (word: number) => boolean): void;
  /** Lowers the row limit, or raises it again, up to the table's own. Rows beyond it go. At 0, `findOrAdd` must not be called. */
  setLimit(limit: number): void;
  /** Evicts a row although the table is not full, to make room in another. There must be one. */
  shrink(): void;
  /** Tells the table the data clock's time, in ticks. */
  setTime(ticks: number): void;
}

/** For a collector that keeps more than counts. */
export interface RowHooks {
  /** Called before readers can see the row. */
  added(row: number): void;
  removed?(row: number): void;
}

/** Multilinear in a word's two halves, with secret factors: a sender cannot pick keys that collide. */
function hashWord(word: number, lowFactor: number, highFactor: number): number {
  return (Math.imul(word, lowFactor) + Math.imul(word >>> 16, highFactor)) | 0;
}

function mixed(sum: number): number {
  const product = Math.imul(sum ^ (sum >>> 16), 0x2c1b3c6d);
  return product ^ (product >>> 15);
}

/**
 * A closure rather than a class, because V8 compiles a closure that exists only once with what it captured as
 * constants: array addresses, bounds, the key's width. That makes a lookup several times cheaper.
 */
export function tableWriter(table: SharedTable, keys: Int32Array, hooks?: RowHooks): TableWriter {
  const { keyWords, longKeyBit = 0 } = table.shape;
  const stride = rowWords(table.shape);
  const firstCounter = firstCounterWord(table.shape);
  const seeds = table.hashSeeds;
  const [a0, b0, a1, b1, a2, b2, a3, b3, a4, b4, , , a6, b6] = seeds;
  const rows = new Int32Array(table.rows);
  const counters = new Counters(table.rows);
  const status = new Int32Array(table.status);
  const statusCounters = new Counters(table.status);
  const journal = new Int32Array(table.journal);
  const freeRows: number[] = [];
  const state = {
    limit: table.limit,
    serialLow: 0,
    serialHigh: 0,
    evictionHand: 0,
    ticks: 0,
    /** Orders uses. It moves with each insertion and each tick, so the same frames always evict the same rows. */
    useClock: 0,
    /** Receives what `guess` loads, so that the compiler keeps the loads. */
    loaded: 0,
  };

  // This and `holds` spell out the first five words: V8 drops a test on `keyWords`, but does not unroll a loop.
  const hashOf = (words: Int32Array, at: number): number => {
    let sum = hashWord(words[at], a0, b0);
    if (keyWords > 1) sum = (sum + hashWord(words[at + 1], a1, b1)) | 0;
    if (longKeyBit !== 0 && !(words[at] & longKeyBit)) {
      return mixed(keyWords > 6 ? (sum + hashWord(words[at + 6], a6, b6)) | 0 : sum);
    }
    if (keyWords > 2) sum = (sum + hashWord(words[at + 2], a2, b2)) | 0;
    if (keyWords > 3) sum = (sum + hashWord(words[at + 3], a3, b3)) | 0;
    if (keyWords > 4) sum = (sum + hashWord(words[at + 4], a4, b4)) | 0;
    if (keyWords > 5) {
      for (let i = 5; i < keyWords; i++) sum = (sum + hashWord(words[at + i], seeds[2 * i], seeds[2 * i + 1])) | 0;
    }
    return mixed(sum);
  };

  const holds = (row: number, key: number): boolean => {
    const own = Math.imul(row, stride) + RowWord.Key;
    let difference = rows[own] ^ keys[key];
    if (keyWords > 1) difference |= rows[own + 1] ^ keys[key + 1];
    if (longKeyBit !== 0 && !(keys[key] & longKeyBit)) {
      return (keyWords > 6 ? difference | (rows[own + 6] ^ keys[key + 6]) : difference) === 0;
    }
    if (keyWords > 2) difference |= rows[own + 2] ^ keys[key + 2];
    if (keyWords > 3) difference |= rows[own + 3] ^ keys[key + 3];
    if (keyWords > 4) difference |= rows[own + 4] ^ keys[key + 4];
    if (keyWords > 5) for (let i = 5; i < keyWords; i++) difference |= rows[own + i] ^ keys[key + i];
    return difference === 0;
  };

  const index = new HashIndex(table.limit, (row) => hashOf(rows, row * stride + RowWord.Key));

  /**
   * The least recently used of a few rows. They are spread over the table, because neighbours were learned
   * together and tend to be busy together, and they move on by one each time, which the CPU's prefetcher follows.
   */
  const chooseVictim = (): number => {
    const extent = Math.min(status[Status.Extent], state.limit);
    const spacing = Math.max(1, (extent / CANDIDATES) | 0);
    let victim = NO_ROW;
    let longestIdle = -1;
    for (let i = 0, row = state.evictionHand % extent; i < CANDIDATES; i++, row = (row + spacing) % extent) {
      if (rows[row * stride + RowWord.SerialLow] === 0) continue;
      const idle = (state.useClock - rows[row * stride + RowWord.LastUse]) & 0x7fff_ffff;
      if (idle > longestIdle) {
        longestIdle = idle;
        victim = row;
      }
    }
    state.evictionHand = (state.evictionHand + 1) % extent;
    return victim;
  };

  const idleRow = (): number => {
    let row = chooseVictim();
    while (row === NO_ROW) row = chooseVictim();
    return row;
  };

  const clear = (row: number): number => {
    const base = row * stride;
    index.delete(row);
    Atomics.exchange(rows, base + RowWord.SerialLow, 0);
    for (let i = firstCounter; i < stride; i++) rows[base + i] = 0;
    status[Status.LastDeleteTime] = state.ticks;
    statusCounters.add(Status.Evictions, 1);
    hooks?.removed?.(row);
    return row;
  };

  const noteChange = (row: number): void => {
    const changes = status[Status.Changes];
    journal[changes & (JOURNAL_ENTRIES - 1)] = row;
    Atomics.store(status, Status.Changes, changes + 1);
  };

  const remove = (row: number): void => {
    clear(row);
    if (row < state.limit) freeRows.push(row);
    // A guess may still name the row, and must not find its old key there.
    rows[row * stride + RowWord.Key] = -1;
    status[Status.Size]--;
    noteChange(row);
  };

  const insert = (key: number, hash: number): number => {
    const size = status[Status.Size];
    const hasRoom = size < state.limit;
    const row = hasRoom ? (freeRows.pop() ?? size) : clear(idleRow());
    const base = row * stride;
    state.serialLow = (state.serialLow + 1) | 0;
    if (state.serialLow === 0) {
      state.serialLow = 1;
      state.serialHigh++;
    }
    state.useClock = (state.useClock + 1) | 0;
    rows[base + RowWord.SerialHigh] = state.serialHigh;
    for (let i = 0; i < keyWords; i++) rows[base + RowWord.Key + i] = keys[key + i];
    hooks?.added(row);
    Atomics.store(rows, base + RowWord.SerialLow, state.serialLow);
    index.add(hash, row);
    statusCounters.add(Status.Insertions, 1);

    if (hasRoom) status[Status.Size] = size + 1;
    if (row === status[Status.Extent]) status[Status.Extent] = row + 1;
    noteChange(row);
    return row;
  };

  const search = (key: number, mayAdd: boolean): number => {
    const hash = hashOf(keys, key);
    const row = index.find(hash, key, holds);
    return row === NO_ROW && mayAdd ? insert(key, hash) : row;
  };

  const use = (key: number, guess: number, mayAdd: boolean): number => {
    const row = guess >= 0 && holds(guess, key) ? guess : search(key, mayAdd);
    if (row >= 0) rows[Math.imul(row, stride) + RowWord.LastUse] = state.useClock;
    return row;
  };

  return {
    guess(start, end, step, guesses) {
      let count = 0;
      let loaded = 0;
      for (let key = start; key < end; key += step) guesses[count++] = hashOf(keys, key);
      for (let i = 0; i < count; i++) guesses[i] = index.guess(guesses[i]);
      for (let i = 0; i < count; i++) {
        const base = Math.imul(guesses[i] & ~(guesses[i] >> 31), stride);
        loaded |= rows[base + RowWord.LastUse] | rows[base + firstCounter + 2];
        if (keyWords > 4) loaded |= rows[base + stride - 2];
      }
      state.loaded = loaded;
    },
    find: (key, guess) => use(key, guess, false),
    findOrAdd: (key, guess) => use(key, guess, true),
    add: (row, counter, amount) => counters.add(Math.imul(row, stride) + firstCounter + 2 * counter, amount),
    set(row, counter, value) {
      rows[Math.imul(row, stride) + firstCounter + 2 * counter] = value;
    },
    get: (row, counter) => rows[Math.imul(row, stride) + firstCounter + 2 * counter],
    remove,
    removeWhere(keyWord, test) {
      for (let row = 0, base = 0; row < status[Status.Extent]; row++, base += stride) {
        if (rows[base + RowWord.SerialLow] !== 0 && test(rows[base + RowWord.Key + keyWord])) remove(row);
      }
    },
    setLimit(limit) {
      state.limit = Math.min(limit, table.limit);
      // The rows stay at the front, where the search for an idle one looks.
      freeRows.length = 0;
      for (let row = status[Status.Extent] - 1; row >= 0; row--) {
        if (row >= state.limit && rows[row * stride + RowWord.SerialLow] !== 0) remove(row);
        else if (row < state.limit && rows[row * stride + RowWord.SerialLow] === 0) freeRows.push(row);
      }
    },
    shrink: () => remove(idleRow()),
    setTime(ticks) {
      if (ticks === state.ticks) return;
      state.ticks = ticks;
      state.useClock = (state.useClock + 1) | 0;
    },
  };
}
