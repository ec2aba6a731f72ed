import type { Oid } from "../wire/oid.ts";
import type { Query } from "./query.ts";
import type { Indexed, RowSource } from "./row-sources.ts";

/** Entries in the order in which they came, of which the oldest may have been dropped. */
export interface Sequence<Entry> {
  /** How many came before the oldest that is kept. */
  readonly dropped: number;
  readonly size: number;
  /** 0 is the oldest. */
  at(place: number): Entry;
}

/** Serves a sequence under numbers that start at 1, stay with their entry, and start at 1 again after `maxNumber`. */
export function sequenceRows<Entry>(sequence: Sequence<Entry>, maxNumber: number): RowSource<Entry> {
  const firstNumber = (): number => (sequence.dropped % maxNumber) + 1;
  const numbered = (number: number): Indexed<Entry> | undefined => {
    const place = (number - firstNumber() + maxNumber) % maxNumber;
    const isKept = number >= 1 && number <= maxNumber && place < sequence.size;
    return isKept ? { index: [number], row: sequence.at(place) } : undefined;
  };
  return {
    get: (index) => (index.length === 1 ? numbered(index[0])?.row : undefined),
    next(index) {
      const following = (index.at(0) ?? 0) + 1;
      return numbered(following) ?? (following < firstNumber() ? numbered(firstNumber()) : undefined);
    },
  };
}

/** A log of objects, for its owner to keep within a limit. */
export class NumberedLog<Entry> implements Sequence<Entry>, RowSource<Entry> {
  dropped = 0;
  private entries: Entry[] = [];
  /** Entries before this have been dropped, and wait to be cut off together. */
  private head = 0;
  private readonly rows: RowSource<Entry>;

  constructor(maxNumber: number) {
    this.rows = sequenceRows(this, maxNumber);
  }

  get size(): number {
    return this.entries.length - this.head;
  }

  at(place: number): Entry {
    return this.entries[this.head + place];
  }

  add(entry: Entry): void {
    this.entries.push(entry);
  }

  /** Drops the oldest entries beyond `size`, and says how many. */
  trim(size: number): number {
    const excess = Math.max(this.size - size, 0);
    this.dropped += excess;
    this.head += excess;
    if (this.head > this.size) {
      this.entries = this.entries.slice(this.head);
      this.head = 0;
    }
    return excess;
  }

  /** As if so many entries had been added, and then all had been dropped. */
  skip(count: number): void {
    this.trim(0);
    this.dropped += count;
  }

  get(index: Oid, query: Query): Entry | undefined {
    return this.rows.get(index, query);
  }

  next(index: Oid, query: Query): Indexed<Entry> | undefined {
    return this.rows.next(index, query);
  }
}
