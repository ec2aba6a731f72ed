import { Counters, copyCounter } from "./counters.ts";
import { loadFirst, loadLast } from "./ordering.ts";
import {
  firstCounterWord,
  JOURNAL_ENTRIES,
  RowWord,
  rowsOf,
  type SharedTable,
  Status,
  strideOf,
} from "./table-layout.ts";

/** A copy of a row: | serial low | serial high | key ... | the low and the high word of each counter ... | */
enum CopyWord {
  SerialLow,
  SerialHigh,
  Key,
}

/** Octets of a row that belong together, counted from the row's start. */
export interface Field {
  readonly offset: number;
  readonly length: number;
  /**
   * How the field is encoded in an SNMP index: as a fixed-length string (the default), as a number, or as a string
   * whose first octet is its length.
   */
  readonly form?: "number" | "counted";
}

/** The part of a key that starts at octet `offset`. */
export function keyField(offset: number, length: number, form?: Field["form"]): Field {
  return { offset: CopyWord.Key * 4 + offset, length, form };
}

/** Sorting by these fields puts rows in the order of their insertion. */
export const INSERTION_ORDER: readonly Field[] = [
  { offset: CopyWord.SerialHigh * 4, length: 4 },
  { offset: CopyWord.SerialLow * 4, length: 4 },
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

  /** Unique among all rows that the table has held or will hold. */
  get serial(): number {
    return this.words[CopyWord.SerialHigh] * 2 ** 32 + this.words[CopyWord.SerialLow];
  }

  copy(): Row {
    const words = new Uint32Array(this.words.length);
    for (let i = 0; i < words.length; i++) words[i] = this.words[i];
    return new Row(words, this.firstCounter);
  }

  /** A word of the key. */
  key(word: number): number {
    return this.words[CopyWord.Key + word];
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

/** Reads a table concurrently with its writer, which it never blocks. */
export class TableReader {
  readonly limit: number;
  private readonly rows: Int32Array;
  private readonly serials: Int32Array;
  /** Two words each, the low one first. Reading them as a bigint would allocate. */
  private readonly highWords: Int32Array;
  /** The same memory as `status`, as signed words. */
  private readonly flags: Int32Array;
  private readonly status: Uint32Array;
  private readonly statusCounters: Counters;
  private readonly journal: Uint32Array;
  private readonly stride: number;
  private readonly firstCounter: number;
  private readonly counters: number;
  /** Receives what `prefetch` loads, so that the compiler keeps the loads. */
  private loaded = 0;

  constructor(readonly shared: SharedTable) {
    this.limit = shared.limit;
    this.rows = rowsOf(shared);
    this.serials = new Int32Array(shared.serials);
    this.highWords = new Int32Array(shared.highWords);
    this.flags = new Int32Array(shared.status);
    this.counters = shared.shape.counters;
    this.status = new Uint32Array(shared.status);
    this.statusCounters = new Counters(shared.status);
    this.journal = new Uint32Array(shared.journal);
    this.stride = strideOf(shared.shape);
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

  /** The number of rows that have been evicted or removed. */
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

  /** Reads the low word of a counter without checking the serial, so it belongs to whichever key now holds the row. */
  peek(row: number, counter: number): number {
    return this.rows[row * this.stride + this.firstCounter + counter] >>> 0;
  }

  /** Pulls rows into the cache. */
  prefetch(numbers: Uint32Array): void {
    const { rows, serials, stride } = this;
    for (let i = 0; i < numbers.length; i++) this.loaded |= rows[numbers[i] * stride] | serials[2 * numbers[i]];
  }

  newRow(): Row {
    const { keyWords, counters } = this.shared.shape;
    return new Row(new Uint32Array(CopyWord.Key + keyWords + 2 * counters), CopyWord.Key + keyWords);
  }

  /** Copies a row's serial and key. False if the row is free or being replaced: its old key has gone. */
  readKey(row: number, into: Row): boolean {
    return this.copy(row, into.words, 0);
  }

  /** Like `readKey`, with the counters. */
  read(row: number, into: Row): boolean {
    return this.copy(row, into.words, this.counters);
  }

  private copy(row: number, into: Uint32Array, counters: number): boolean {
    const { rows, serials, firstCounter } = this;
    const serial = loadFirst(serials, 2 * row);
    if (serial === 0) return false;
    into[CopyWord.SerialLow] = serial;
    into[CopyWord.SerialHigh] = serials[2 * row + 1];
    const base = row * this.stride;
    let to: number = CopyWord.Key;
    for (let i = RowWord.Key; i < firstCounter; i++) into[to++] = rows[base + i];
    for (let i = 0; i < counters; i++) {
      into[to + 2 * i] = rows[base + firstCounter + i];
      into[to + 2 * i + 1] = 0;
    }
    if (counters > 0 && loadLast(this.flags, Status.HasHighWords) !== 0) {
      for (let i = 0; i < counters; i++) {
        copyCounter(rows, base + firstCounter + i, this.highWords, row * counters + i, into, to + 2 * i);
      }
    }
    return loadLast(serials, 2 * row) === serial;
  }
}
