import { Counters } from "./counters.ts";
import { loadFirst, loadLast } from "./ordering.ts";
import { firstCounterWord, JOURNAL_ENTRIES, RowWord, rowWords, type SharedTable, Status } from "./table-layout.ts";

/** Octets of a row that belong together, counted from the row's start. */
export interface Field {
  readonly offset: number;
  readonly length: number;
  /** How it reads in an index: as a string of this length (the default), as a number, or as a string whose first octet is its length. */
  readonly form?: "number" | "counted";
}

/** The part of a key that starts at octet `offset`. */
export function keyField(offset: number, length: number, form?: Field["form"]): Field {
  return { offset: RowWord.Key * 4 + offset, length, form };
}

/** Sorting by these fields puts rows in the order of their insertion. */
export const INSERTION_ORDER: readonly Field[] = [
  { offset: RowWord.SerialHigh * 4, length: 4 },
  { offset: RowWord.SerialLow * 4, length: 4 },
];

/** Octet `position` of the string that starts at `words[at]`. */
export function octetAt(words: Uint32Array, at: number, position: number): number {
  return (words[at + (position >>> 2)] >>> (24 - 8 * (position & 3))) & 0xff;
}

/** A private copy of one row: a key with its own counts. */
export class Row {
  constructor(
    readonly words: Uint32Array,
    private readonly firstCounter: number,
  ) {}

  /** Tells this row from any other that the table has held or will hold. */
  get serial(): number {
    return this.words[RowWord.SerialHigh] * 2 ** 32 + this.words[RowWord.SerialLow];
  }

  copy(): Row {
    const words = new Uint32Array(this.words.length);
    for (let i = 0; i < words.length; i++) words[i] = this.words[i];
    return new Row(words, this.firstCounter);
  }

  /** A word of the key. */
  key(word: number): number {
    return this.words[RowWord.Key + word];
  }

  octets(field: Field): Uint8Array {
    const octets = new Uint8Array(field.length);
    for (let i = 0; i < octets.length; i++) octets[i] = octetAt(this.words, 0, field.offset + i);
    return octets;
  }

  counter(counter: number): bigint {
    const high = this.high(counter);
    return high === 0 ? BigInt(this.low(counter)) : (BigInt(high) << 32n) | BigInt(this.low(counter));
  }

  low(counter: number): number {
    return this.words[this.firstCounter + 2 * counter];
  }

  high(counter: number): number {
    return this.words[this.firstCounter + 2 * counter + 1];
  }
}

/** Reads a table while its writer goes on. It never makes the writer wait. */
export class TableReader {
  readonly limit: number;
  private readonly rows: Uint32Array;
  private readonly status: Uint32Array;
  private readonly statusCounters: Counters;
  private readonly journal: Uint32Array;
  private readonly stride: number;
  private readonly firstCounter: number;
  /** Receives what `touch` loads, so that the compiler keeps the loads. */
  private loaded = 0;

  constructor(readonly shared: SharedTable) {
    this.limit = shared.limit;
    this.rows = new Uint32Array(shared.rows);
    this.status = new Uint32Array(shared.status);
    this.statusCounters = new Counters(shared.status);
    this.journal = new Uint32Array(shared.journal);
    this.stride = rowWords(shared.shape);
    this.firstCounter = firstCounterWord(shared.shape);
  }

  get size(): number {
    return Atomics.load(this.status, Status.Size);
  }

  /** The rows in use are among those numbered below this. */
  get extent(): number {
    return Atomics.load(this.status, Status.Extent);
  }

  get insertions(): bigint {
    return this.statusCounters.read(Status.Insertions);
  }

  /** All rows that are gone, for whatever reason. */
  get evictions(): bigint {
    return this.statusCounters.read(Status.Evictions);
  }

  /** In ticks of the data clock; 0 if no row was ever evicted. */
  get lastDeleteTime(): number {
    return Atomics.load(this.status, Status.LastDeleteTime);
  }

  /** How often a row was filled, modulo 2^32: a position in the journal. */
  get changes(): number {
    return Atomics.load(this.status, Status.Changes);
  }

  /** The rows filled between two journal positions, or undefined if the journal no longer reaches back so far. */
  changedRows(from: number, to: number): Uint32Array | undefined {
    const isKept = (): boolean => (this.changes - from) >>> 0 < JOURNAL_ENTRIES;
    if (!isKept()) return undefined;
    const rows = new Uint32Array((to - from) >>> 0);
    for (let i = 0; i < rows.length; i++) rows[i] = this.journal[(from + i) & (JOURNAL_ENTRIES - 1)];
    return isKept() ? rows : undefined;
  }

  /** A glance at the low word of a counter, whichever key holds the row at present. */
  peek(row: number, counter: number): number {
    return this.rows[row * this.stride + this.firstCounter + 2 * counter];
  }

  /** Pulls rows into the cache. */
  touch(numbers: Uint32Array): void {
    const { rows, stride } = this;
    for (let i = 0; i < numbers.length; i++)
      this.loaded |= rows[numbers[i] * stride] | rows[(numbers[i] + 1) * stride - 1];
  }

  newRow(): Row {
    return new Row(new Uint32Array(this.stride), this.firstCounter);
  }

  /** Copies a row's serial and key. False if the row is free or being replaced: its old key has gone. */
  readKey(row: number, into: Row): boolean {
    return this.copy(row, into.words, this.firstCounter);
  }

  /** Like `readKey`, with the counters. */
  read(row: number, into: Row): boolean {
    return this.copy(row, into.words, this.stride);
  }

  private copy(row: number, into: Uint32Array, end: number): boolean {
    const { rows } = this;
    const base = row * this.stride;
    const serial = loadFirst(rows, base + RowWord.SerialLow);
    if (serial === 0) return false;
    for (let i = 0; i < this.firstCounter; i++) into[i] = rows[base + i];
    for (let i = this.firstCounter; i < end; i += 2) {
      // A carry changes both words at once, so a low word read between two equal high words belongs to them.
      do {
        into[i + 1] = loadFirst(rows, base + i + 1);
        into[i] = loadFirst(rows, base + i);
      } while (into[i + 1] !== loadFirst(rows, base + i + 1));
    }
    return loadLast(rows, base + RowWord.SerialLow) === serial;
  }
}
