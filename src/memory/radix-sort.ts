import type { Work } from "../clock/slices.ts";
import type { SortKeys } from "./sort-keys.ts";

const ROWS_PER_STEP = 2048;
/** Ranges of up to this many rows use insertion sort. */
const INSERTION_SORT_ROWS = 12;
const MAX_DIGIT_BITS = 10;

/** Some bits of one word of a key. */
interface Digit {
  readonly word: number;
  readonly shift: number;
  readonly mask: number;
}

/**
 * A stable MSD radix sort of row numbers by their keys. Each range is split at the highest bits in which its keys
 * differ.
 */
export function* radixSort(rows: Uint32Array, keys: SortKeys): Work {
  const spill = new Uint32Array(rows.length);
  const offsets = new Int32Array((1 << MAX_DIGIT_BITS) + 1);
  const ranges = [{ start: 0, end: rows.length, word: 0 }];
  let effort = 0;
  for (let range = ranges.pop(); range; range = ranges.pop()) {
    const { start, end, word } = range;
    if (word === keys.keyWords || end - start < 2) continue;
    let differing = 0;
    for (let from = start; from < end; from += ROWS_PER_STEP) {
      differing |= differences(keys, rows, from, Math.min(from + ROWS_PER_STEP, end), word, rows[start]);
      if (from > start) yield;
    }
    if (differing === 0) {
      ranges.push({ start, end, word: word + 1 });
      continue;
    }

    const bits = Math.min(MAX_DIGIT_BITS, 32 - Math.clz32(end - start));
    const digit = { word, shift: Math.max(32 - Math.clz32(differing) - bits, 0), mask: (1 << bits) - 1 };
    offsets.fill(0, 0, digit.mask + 2)[0] = start;
    for (let from = start; from < end; from += ROWS_PER_STEP) {
      tally(keys, rows, from, Math.min(from + ROWS_PER_STEP, end), digit, offsets);
      if (from > start) yield;
    }
    for (let value = 0; value <= digit.mask; value++) offsets[value + 1] += offsets[value];
    for (let from = start; from < end; from += ROWS_PER_STEP) {
      scatter(keys, rows, from, Math.min(from + ROWS_PER_STEP, end), digit, offsets, spill);
      if (from > start) yield;
    }
    rows.set(spill.subarray(start, end), start);

    for (let value = 0, from = start; from < end; from = offsets[value++]) {
      if (offsets[value] - from > INSERTION_SORT_ROWS) ranges.push({ start: from, end: offsets[value], word });
      else insertionSort(keys, rows, from, offsets[value]);
    }
    effort += end - start;
    if (effort < ROWS_PER_STEP) continue;
    effort = 0;
    yield;
  }
}

function differences(keys: SortKeys, rows: Uint32Array, from: number, to: number, word: number, other: number): number {
  const { words, keyWords } = keys;
  const reference = words[other * keyWords + word];
  let differing = 0;
  for (let i = from; i < to; i++) differing |= words[rows[i] * keyWords + word] ^ reference;
  return differing;
}

/** Counts the rows with digit d in `offsets[d + 1]`, ready for a prefix sum. */
function tally(keys: SortKeys, rows: Uint32Array, from: number, to: number, digit: Digit, offsets: Int32Array): void {
  for (let i = from; i < to; i++) offsets[digitOf(keys, rows[i], digit) + 1]++;
}

/** Copies the rows to their digits' buckets, which advances each offset from its bucket's start to its end. */
function scatter(
  keys: SortKeys,
  rows: Uint32Array,
  from: number,
  to: number,
  digit: Digit,
  offsets: Int32Array,
  into: Uint32Array,
): void {
  for (let i = from; i < to; i++) into[offsets[digitOf(keys, rows[i], digit)]++] = rows[i];
}

function digitOf(keys: SortKeys, row: number, { word, shift, mask }: Digit): number {
  return (keys.words[row * keys.keyWords + word] >>> shift) & mask;
}

function insertionSort(keys: SortKeys, rows: Uint32Array, start: number, end: number): void {
  for (let i = start + 1; i < end; i++) {
    const row = rows[i];
    let slot = i;
    for (; slot > start && keys.compare(rows[slot - 1], row) > 0; slot--) rows[slot] = rows[slot - 1];
    rows[slot] = row;
  }
}
