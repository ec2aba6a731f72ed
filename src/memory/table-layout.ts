// A keyed table in shared memory, as its one writer and its readers both see it. All offsets are in 32-bit words.
//
//   status:   | size | changes | last delete time | extent | evictions, insertions (counters) | has high words |
//   journal:  the numbers of the rows most recently filled, as a ring buffer; `changes` counts its entries
//   rows:     | last use | key ... | the low 32 bits of each counter ... | (padding) |
//   serials:  | low | high |     for each row
//   highWords: one for each counter of each row, as `counters.ts` describes
//
// A frame changes only `rows`, so it is kept small: a MAC conversation is half a cache line.
//
// Rows are filled from the front and never move, so untouched pages cost no memory and a row's number is stable.
// A row's serial is the number of its insertion, from 1, and works as a seqlock. Its low word is 0 while the row is
// free or being rewritten, so a reader that sees the same serial before and after a copy knows that the copy belongs to
// one key. A key is a string of octets, four to a word, the first one highest.
import { unpredictableWords } from "../unpredictable.ts";
import { indexWords } from "./hash-index.ts";

export enum Status {
  Size = 0,
  Changes = 1,
  LastDeleteTime = 2,
  /** The rows that have ever been used are those numbered below this. */
  Extent = 3,
  Evictions = 4,
  Insertions = 8,
  /** 1 once any high word is above 0. Until then their pages are never accessed. */
  HasHighWords = 12,
  Words = 14,
}

export enum RowWord {
  LastUse = 0,
  Key = 1,
}

export const LINE_WORDS = 16;
/**
 * Aligns the rows to cache lines: the C library on Linux starts a large block 16 octets into a page. On other systems
 * the rows may straddle more lines, which only costs time.
 */
const ROWS_OFFSET = process.platform === "linux" ? 48 : 0;

export const JOURNAL_ENTRIES = 1 << 16;

/** Keeps every word offset of a table's rows a 32-bit integer. */
export const MAX_ROW_LIMIT = 1 << 24;

export interface RowShape {
  readonly keyWords: number;
  readonly counters: number;
  /**
   * For keys made of one or two parts of five words: a bit of the first word that marks a long key. In a short key,
   * each part ends in three zero words, and both parts have the same first word, so lookups skip those words.
   */
  readonly longKeyBit?: number;
  /** A word of the key whose low half is always 0. */
  readonly paddedWord?: number;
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
  readonly serials: SharedArrayBuffer;
  readonly highWords: SharedArrayBuffer;
  /** The hash index, which only the writer uses. */
  readonly index: SharedArrayBuffer;
}

export function firstCounterWord(shape: RowShape): number {
  return RowWord.Key + shape.keyWords;
}

/** The words from one row to the next, padded to a power of two where that costs little. */
export function strideOf(shape: RowShape): number {
  const words = firstCounterWord(shape) + shape.counters;
  const padded = 2 ** (32 - Math.clz32(words - 1));
  return 4 * words >= 3 * padded ? padded : words;
}

/** A word of a row whose low half is always 0, if there is one. */
export function spareWordOf(shape: RowShape): number | undefined {
  if (shape.paddedWord !== undefined) return RowWord.Key + shape.paddedWord;
  const words = firstCounterWord(shape) + shape.counters;
  return words < strideOf(shape) ? words : undefined;
}

/** The most words that a row takes, including its serial and high words. */
export function rowWords(shape: RowShape): number {
  return strideOf(shape) + 2 + 2 * shape.counters;
}

export function rowsOf(table: SharedTable): Int32Array {
  return new Int32Array(table.rows, ROWS_OFFSET);
}

/** Reserves address space for `limit` rows. Throws a RangeError when the machine has none to give. */
export function createTable(shape: RowShape, limit: number): SharedTable {
  const words = (count: number): SharedArrayBuffer => new SharedArrayBuffer(count * Int32Array.BYTES_PER_ELEMENT);
  return {
    shape,
    limit,
    hashSeeds: unpredictableWords(2 * shape.keyWords),
    status: words(Status.Words),
    journal: words(JOURNAL_ENTRIES),
    rows: words(ROWS_OFFSET / 4 + limit * strideOf(shape)),
    serials: words(2 * limit),
    highWords: words(2 * limit * shape.counters),
    index: words(indexWords(limit)),
  };
}
