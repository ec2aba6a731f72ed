import type { Clock } from "../clock/clock.ts";
import { inSlices, type Work } from "../clock/slices.ts";
import { radixSort } from "./radix-sort.ts";
import { END, RowList } from "./row-list.ts";
import { SortKeys } from "./sort-keys.ts";
import type { Field, Row, TableReader } from "./table-reader.ts";

const UPDATES_PER_STEP = 64;
const SCANNED_PER_STEP = 1024;
/** Repositioning one row costs about as much as scanning this many. */
const UPDATE_COST = 32;

/** Says whether a sort key, the string of octets at `keys[at]`, comes before what is looked for. */
export type IsBefore = (keys: Uint32Array, at: number) => boolean;

/**
 * A reader's own order of a table's rows, by the octets of some fields.
 *
 * The view keeps a copy of each row's sort key, so its order holds whatever the writer does. It learns of new rows
 * at `refresh`. A row that was evicted since keeps its position until then, and is never returned.
 */
export class SortedView {
  /** Every row that was in the table at this time, and still is, is in the view. */
  completeAt = Number.NEGATIVE_INFINITY;
  readonly order = new RowList();
  readonly keys: SortKeys;
  private readonly isListed: Uint8Array;
  private readonly scratch: Row;
  private journalPosition = 0;
  private evictionsSeen = 0n;
  private refreshing: Promise<void> | undefined;
  private sought = 0;

  constructor(
    private readonly table: TableReader,
    fields: readonly Field[],
    private readonly clock: Clock,
    /** Filters rows by their number. Any change of a counter can change its result, so each refresh scans all rows. */
    private readonly accepts?: (row: number) => boolean,
  ) {
    this.keys = new SortKeys(fields, table.limit);
    this.isListed = new Uint8Array(table.limit);
    this.scratch = table.newRow();
  }

  /**
   * Catches up with the table's changes, unless that was last done after `time`. If there are many, the work goes on in
   * slices and a promise is returned; call again once it settles. The view can be read meanwhile.
   */
  refresh(time: number): Promise<void> | undefined {
    if (this.completeAt > time) return undefined;
    if (this.refreshing) return this.refreshing;
    const now = this.clock.now();
    if (this.backlog === 0) {
      this.completeAt = now;
      return undefined;
    }
    const rest = inSlices(this.catchUp(now));
    if (rest instanceof Promise) {
      this.refreshing = rest.finally(() => {
        this.refreshing = undefined;
      });
    }
    return this.refreshing;
  }

  /** How many rows a refresh would have to look at. */
  get backlog(): number {
    return this.accepts ? this.table.extent : (this.table.changes - this.journalPosition) >>> 0;
  }

  get isRefreshing(): boolean {
    return this.refreshing !== undefined;
  }

  get size(): number {
    return this.order.size;
  }

  /** The first position in `order` that does not come before what is looked for, or END. */
  seek(isBefore: IsBefore): number {
    const { words, keyWords } = this.keys;
    return this.order.seek((row) => isBefore(words, row * keyWords));
  }

  /** Undefined if the row was evicted since the last refresh. */
  rowAt(position: number): Row | undefined {
    return this.borrowRowAt(position)?.copy();
  }

  /** Like `rowAt`, but without a copy: the row is valid until the view is next used. */
  borrowRowAt(position: number): Row | undefined {
    const { scratch } = this;
    const number = this.order.rowAt(position);
    return this.table.read(number, scratch) && this.keys.matches(scratch, number) ? scratch : undefined;
  }

  haveSameKey(position: number, other: number): boolean {
    return this.keys.compare(this.order.rowAt(position), this.order.rowAt(other)) === 0;
  }

  /**
   * Prefetches the rows from a position on. They are scattered in memory, so a walk would take a cache miss on each.
   */
  prefetch(position: number, count: number): void {
    const rows = this.order.rowsFrom(position, count);
    this.table.prefetch(rows);
    this.keys.prefetch(rows);
  }

  /** The row that has `rank` rows before it, unless it was evicted since the last refresh. */
  atRank(rank: number): Row | undefined {
    const position = this.order.positionOf(rank);
    return position === END ? undefined : this.rowAt(position);
  }

  /** How many rows of the view come before this one. */
  rankOf(row: Row): number {
    const { keys } = this;
    keys.store(row, keys.spare);
    return this.order.rankOf(this.order.seek((other) => keys.compare(other, keys.spare) < 0));
  }

  private *catchUp(startedAt: number): Work {
    const { table } = this;
    const { changes, evictions } = table;
    // Journal positions wrap at 2^32, which a view that is left alone during a flood would not notice.
    const mayHaveWrapped = evictions - this.evictionsSeen >= 2n ** 31n;
    const isFew = !mayHaveWrapped && UPDATE_COST * this.backlog <= table.extent;
    const changed = isFew ? table.changedRows(this.journalPosition, changes) : undefined;
    for (let i = 0; changed && i < changed.length; i++) {
      this.update(changed[i]);
      if (i % UPDATES_PER_STEP === UPDATES_PER_STEP - 1) yield;
    }
    if (!changed) yield* this.updateAll();
    this.journalPosition = changes;
    this.evictionsSeen = evictions;
    this.completeAt = startedAt;
  }

  private update(row: number): void {
    const { order } = this;
    const isInUse = this.table.readKey(row, this.scratch);
    if (isInUse && this.isListedAs(row, this.scratch)) return;
    this.sought = row;
    if (this.isListed[row]) order.removeAt(order.seek(this.isBeforeSought));
    this.isListed[row] = 0;
    // A row that is being replaced is about to be written to the journal.
    if (this.list(row)) order.insertBefore(order.seek(this.isBeforeSought), row);
  }

  /** Rescans the whole table. A row must be removed from `order` before its key in `keys` is overwritten. */
  private *updateAll(): Work {
    const { order, isListed } = this;
    const { extent } = this.table;
    let gone = 0;
    for (let from = 0; from < extent && order.size > 0; from += SCANNED_PER_STEP) {
      gone += this.unlistChanged(from, Math.min(from + SCANNED_PER_STEP, extent));
      yield;
    }
    if (gone > 0) yield* order.keepOnly(isListed);

    const added = new Uint32Array(extent - order.size);
    let count = 0;
    for (let from = 0; from < extent; from += SCANNED_PER_STEP) {
      count = this.listNew(from, Math.min(from + SCANNED_PER_STEP, extent), added, count);
      yield;
    }
    yield* radixSort(added.subarray(0, count), this.keys);
    yield* order.merge(added.subarray(0, count), this.comesBefore);
  }

  private unlistChanged(from: number, to: number): number {
    let count = 0;
    for (let row = from; row < to; row++) {
      if (!this.isListed[row]) continue;
      if (this.readWanted(row) && this.keys.matches(this.scratch, row)) continue;
      this.isListed[row] = 0;
      count++;
    }
    return count;
  }

  /** Appends the unlisted rows of a range to the first `count` entries of `added`, and returns the new count. */
  private listNew(from: number, to: number, added: Uint32Array, count: number): number {
    let end = count;
    for (let row = from; row < to; row++) if (!this.isListed[row] && this.list(row)) added[end++] = row;
    return end;
  }

  private list(row: number): boolean {
    if (!this.readWanted(row)) return false;
    this.keys.store(this.scratch, row);
    this.isListed[row] = 1;
    return true;
  }

  private readWanted(row: number): boolean {
    return this.accepts?.(row) !== false && this.table.readKey(row, this.scratch);
  }

  /** A key that was evicted and came back can be listed twice for a while, so the row number breaks ties. */
  private readonly comesBefore = (a: number, b: number): boolean => (this.keys.compare(a, b) || a - b) < 0;
  private readonly isBeforeSought = (row: number): boolean => this.comesBefore(row, this.sought);

  private isListedAs(number: number, row: Row): boolean {
    return this.isListed[number] === 1 && this.keys.matches(row, number);
  }
}
