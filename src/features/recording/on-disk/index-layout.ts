// The index of one file. It divides the file into parts, and says in which of them each address occurs. It follows from
// the file alone, so an index of any other version is simply built again. All numbers are little-endian.
//
//   | header | directory: for each page, the row after its last, and its checksum | parts | rows, page by page |
//   row:  | address (4 words) | a bit for each part (8 words) |
//
// An address is on the page that its hash names, so a search for one reads a few kilobytes.
import { ADDRESS_WORDS } from "../../../codec/naming/binding.ts";

export const INDEX_MAGIC = "RMONINDX";
export const INDEX_VERSION = 1;

export const MAX_PARTS = 256;
export const MASK_WORDS = MAX_PARTS / 32;
export const ROW_WORDS = ADDRESS_WORDS + MASK_WORDS;
export const PAGE_ROWS = 64;
export const MAX_ROWS = 65_536;

/** In words. */
export enum Header {
  Version = 2,
  /** Of the rest of the header, and the directory. */
  Checksum,
  Seed,
  Pages,
  Parts,
  PartsChecksum,
  /** The doubles of a Span for the whole file, and then the file's length. */
  Whole,
  FileLength = Whole + 12,
  /** The parts that have addresses for which there was no row. */
  Unindexed = FileLength + 2,
  Words = Unindexed + 8,
}

/** A part, or all parts of a file together. It is stored as six doubles, in this order. */
export interface Span {
  /** Offsets in the file. */
  start: number;
  end: number;
  /** The earliest and the latest time, in microseconds since 1970. */
  first: number;
  last: number;
  frames: number;
  lost: number;
}

export const SPAN_DOUBLES = 6;

export function emptySpan(start: number): Span {
  return { start, end: start, first: Number.POSITIVE_INFINITY, last: Number.NEGATIVE_INFINITY, frames: 0, lost: 0 };
}

export function writeSpan(doubles: Float64Array, at: number, { start, end, first, last, frames, lost }: Span): void {
  doubles.set([start, end, first, last, frames, lost], at);
}

export function readSpan(doubles: Float64Array, at: number): Span {
  return {
    start: doubles[at],
    end: doubles[at + 1],
    first: doubles[at + 2],
    last: doubles[at + 3],
    frames: doubles[at + 4],
    lost: doubles[at + 5],
  };
}

/** From `from`, which is included, to `to`, which is not. In microseconds since 1970. */
export interface TimeRange {
  readonly from: number;
  readonly to: number;
}

export function overlaps({ first, last }: Pick<Span, "first" | "last">, { from, to }: TimeRange): boolean {
  return first < to && last >= from;
}

export function indexSize(rows: number, parts: number): number {
  return 4 * (Header.Words + 2 * pagesFor(rows) + rows * ROW_WORDS) + 8 * SPAN_DOUBLES * parts;
}

export function pagesFor(rows: number): number {
  return Math.max(Math.ceil(rows / PAGE_ROWS), 1);
}

/** It serves as the checksum too: a change of any one word changes it. */
export function hashWords(words: Int32Array, start: number, end: number, seed = 1): number {
  let hash = seed;
  for (let at = start; at < end; at++) hash = hashStep(hash, words[at]);
  return hash;
}

export function hashStep(hash: number, word: number): number {
  const mixed = Math.imul(hash ^ word, 0x9e37_79b1);
  return mixed ^ (mixed >>> 15);
}

export function pageOf(words: Int32Array, at: number, seed: number, pages: number): number {
  return (hashWords(words, at, at + ADDRESS_WORDS, seed) >>> 0) % pages;
}
