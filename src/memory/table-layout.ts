// A keyed table in shared memory, as its one writer and its readers both see it. All offsets are in 32-bit words.
//
//   status:   | size | changes | last delete time | extent | evictions, insertions (64 bits each) |
//   journal:  the numbers of the rows most recently filled, as a circle; `changes` counts its entries
//   rows:     | serial low | serial high | last use | key ... | (padding) | counters, 64 bits each ... |
//
// Rows are filled from the front and never move, so untouched pages cost no memory and a row's number is stable.
// The serial numbers the insertions from 1. Its low word is 0 while the row is free or being rewritten, which lets a reader
// tell that a copy it took belongs to one key. A key is a string of octets, four to a word, the first one highest.
import { slotsFor } from "./hash-index.ts";

export enum Status {
  Size = 0,
  Changes = 1,
  LastDeleteTime = 2,
  /** The rows that have ever been used are those numbered below this. */
  Extent = 3,
  Evictions = 4,
  Insertions = 6,
  Words = 8,
}

export enum RowWord {
  SerialLow = 0,
  SerialHigh = 1,
  LastUse = 2,
  Key = 3,
}

export const JOURNAL_ENTRIES = 1 << 16;

/** Keeps every word offset of a table's rows a 32-bit integer. */
export const MAX_ROW_LIMIT = 1 << 24;

export interface RowShape {
  readonly keyWords: number;
  readonly counters: number;
  /**
   * For keys made of one or two parts of five words: a bit of the first word. Where it is clear, each part ends in three
   * zeros, and the second starts as the first does. Lookups then skip those words.
   */
  readonly longKeyBit?: number;
}

/** What the writer and the readers share; it can be posted to a worker. */
export interface SharedTable {
  readonly shape: RowShape;
  readonly limit: number;
  /** Two secret numbers for each word of a key. */
  readonly hashSeeds: Int32Array;
  readonly status: SharedArrayBuffer;
  readonly journal: SharedArrayBuffer;
  readonly rows: SharedArrayBuffer;
  /** For the writer alone. */
  readonly index: SharedArrayBuffer;
}

export function firstCounterWord(shape: RowShape): number {
  return (RowWord.Key + shape.keyWords + 1) & ~1;
}

export function rowWords(shape: RowShape): number {
  return firstCounterWord(shape) + 2 * shape.counters;
}

/** Reserves address space for `limit` rows. Throws a RangeError when the machine has none to give. */
export function createTable(shape: RowShape, limit: number): SharedTable {
  const words = (count: number): SharedArrayBuffer => new SharedArrayBuffer(count * Int32Array.BYTES_PER_ELEMENT);
  return {
    shape,
    limit,
    hashSeeds: crypto.getRandomValues(new Int32Array(2 * shape.keyWords)),
    status: words(Status.Words),
    journal: words(JOURNAL_ENTRIES),
    rows: words(limit * rowWords(shape)),
    index: words(slotsFor(limit)),
  };
}
