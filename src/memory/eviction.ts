// Chooses the rows to evict from a full table. The choice depends only on the order in which rows were used.
//
// It is a sampled LRU. A sample of rows, spread over the table, sets an idle threshold from its least recently used row.
// A clock hand then moves through the rows in order, and evicts each that is at least that idle. So a flood of new keys
// reads and rewrites memory from front to back.
import { NO_ROW } from "./hash-index.ts";
import { RowWord } from "./table-layout.ts";

/** The rows in a sample, and the most that the hand passes over before a new sample is taken. */
const CANDIDATES = 8;
const VICTIMS_PER_SAMPLE = 64;
/** Rows ahead of the hand are prefetched this many at a time. A power of two. */
const PREFETCH_ROWS = 64;

export interface Eviction {
  /**
   * Returns the victim, a row below `extent`. Some of those rows must be in use. `useClock` is the current LastUse
   * value.
   */
  choose(extent: number, useClock: number): number;
  /**
   * Forces a new sample. Call it when time has passed, since the threshold may no longer separate idle rows from busy
   * ones.
   */
  dropThreshold(): void;
}

/** `prefetch` is called for the rows that the hand is about to reach. */
export function eviction(
  rows: Int32Array,
  serials: Int32Array,
  stride: number,
  prefetch: (from: number, to: number) => void,
): Eviction {
  const state = { hand: 0, threshold: 0, victimsLeft: 0 };

  /** -1 for a free row. */
  const idleTime = (row: number, useClock: number): number =>
    serials[2 * row] === 0 ? -1 : (useClock - rows[Math.imul(row, stride) + RowWord.LastUse]) & 0x7fff_ffff;

  const advance = (extent: number): number => {
    const row = state.hand < extent ? state.hand : 0;
    if ((row & (PREFETCH_ROWS - 1)) === 0) prefetch(row, Math.min(row + PREFETCH_ROWS, extent));
    state.hand = row + 1;
    return row;
  };

  /** Adjacent rows were inserted together and tend to be busy together, so a sample takes rows that are far apart. */
  const sample = (extent: number, useClock: number): number => {
    const spacing = Math.max(1, (extent / CANDIDATES) | 0);
    let victim = NO_ROW;
    let longest = -1;
    // Uneven steps avoid aliasing with rows that were inserted in a periodic pattern.
    for (let i = 0, row = advance(extent); i < CANDIDATES; row = (row + (spacing - (i++ & 1) || 1)) % extent) {
      const idle = idleTime(row, useClock);
      if (idle <= longest) continue;
      longest = idle;
      victim = row;
    }
    state.threshold = longest - (longest >> 3);
    state.victimsLeft = VICTIMS_PER_SAMPLE;
    return victim;
  };

  return {
    choose(extent, useClock) {
      for (let i = 0; i < CANDIDATES && state.victimsLeft > 0; i++) {
        const row = advance(extent);
        if (idleTime(row, useClock) < state.threshold) continue;
        state.victimsLeft--;
        return row;
      }
      let victim = sample(extent, useClock);
      while (victim === NO_ROW) victim = sample(extent, useClock);
      return victim;
    },
    dropThreshold() {
      state.victimsLeft = 0;
    },
  };
}
