import type { Clock } from "../clock/clock.ts";
import { inSlices, type Work } from "../clock/slices.ts";
import { END, RowList } from "./row-list.ts";
import { type Field, octetAt, type Row, type TableReader } from "./table-reader.ts";

const ROWS_PER_STEP = 128;

/** Says whether a sort key, the string of octets at `keys[at]`, comes before what is looked for. */
export type IsBefore = (keys: Uint32Array, at: number) => boolean;

/**
 * A reader's own order of a table's rows, by the octets of some fields.
 *
 * The view keeps a copy of each row's sort key, so its order holds whatever the writer does. It learns of new rows
 * at `refresh`. A row that was evicted since is never returned: it is stepped over.
 */
export class SortedView {
  /** Every row that was in the table at this time, and still is, is in the view. */
  completeAt = Number.NEGATIVE_INFINITY;
  private readonly order = new RowList();
  /** For each octet of the sort key, its place in the row. */
  private readonly octets: readonly number[];
  private readonly keyWords: number;
  /** The sort keys by row number, and one more at `spare` to build a key in. */
  private readonly keys: Uint32Array;
  private readonly spare: number;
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
    /** Leaves rows out, by their number. Any count can change its answer, so each refresh looks at all rows. */
    private readonly accepts?: (row: number) => boolean,
  ) {
    this.octets = fields.flatMap(({ offset, length }) => Array.from({ length }, (_, i) => offset + i));
    this.keyWords = Math.ceil(this.octets.length / 4);
    this.spare = table.limit;
    this.keys = new Uint32Array((table.limit + 1) * this.keyWords);
    this.isListed = new Uint8Array(table.limit);
    this.scratch = table.newRow();
  }

  /**
   * Takes in the table's changes, unless that was done after `time`. If there are many, the work goes on in slices
   * and a promise is returned; ask again once it settles. The view can be read meanwhile.
   */
  refresh(time: number): Promise<void> | undefined {
    if (this.completeAt > time) return undefined;
    if (this.refreshing) return this.refreshing;
    const rest = inSlices(this.catchUp());
    if (rest instanceof Promise) {
      this.refreshing = rest.finally(() => {
        this.refreshing = undefined;
      });
    }
    return this.refreshing;
  }

  /** The first row that does not come before what is looked for. */
  first(isBefore: IsBefore, accepts?: (row: number) => boolean): Row | undefined {
    const start = this.order.seek((row) => isBefore(this.keys, row * this.keyWords));
    for (let position = start; position !== END; position = this.order.after(position)) {
      if (accepts?.(this.order.rowAt(position)) === false) continue;
      const row = this.rowAt(position);
      if (row) return row;
    }
    return undefined;
  }

  get isRefreshing(): boolean {
    return this.refreshing !== undefined;
  }

  get size(): number {
    return this.order.size;
  }

  /** The row that has `rank` rows before it, unless it was evicted since the last refresh. */
  atRank(rank: number): Row | undefined {
    const position = this.order.positionOf(rank);
    return position === END ? undefined : this.rowAt(position);
  }

  /** How many rows of the view come before this one. */
  rankOf(row: Row): number {
    this.storeKey(row, this.spare);
    return this.order.rankOf(this.order.seek((other) => this.compare(other, this.spare) < 0));
  }

  private rowAt(position: number): Row | undefined {
    const number = this.order.rowAt(position);
    const row = this.table.newRow();
    return this.table.read(number, row) && this.isListedAs(number, row) ? row : undefined;
  }

  private *catchUp(): Work {
    const { table } = this;
    const startedAt = this.clock.now();
    const { changes, evictions } = table;
    // Journal positions wrap at 2^32, which a view that is left alone during a flood would not notice.
    const mayHaveWrapped = evictions - this.evictionsSeen >= 2n ** 31n;
    const changed = mayHaveWrapped || this.accepts ? undefined : table.changedRows(this.journalPosition, changes);
    const count = changed?.length ?? table.extent;
    for (let done = 0; done < count; ) {
      const end = Math.min(done + ROWS_PER_STEP, count);
      for (; done < end; done++) this.update(changed ? changed[done] : done);
      yield;
    }
    this.journalPosition = changes;
    this.evictionsSeen = evictions;
    this.completeAt = startedAt;
  }

  private update(row: number): void {
    const isAccepted = this.accepts?.(row) ?? true;
    if (!isAccepted && !this.isListed[row]) return;
    const isInUse = isAccepted && this.table.readKey(row, this.scratch);
    if (isInUse && this.isListedAs(row, this.scratch)) return;
    this.sought = row;
    if (this.isListed[row]) this.order.removeAt(this.order.seek(this.isBeforeSought));
    this.isListed[row] = isInUse ? 1 : 0;
    // A row that is being replaced is about to be written to the journal.
    if (!isInUse) return;
    this.storeKey(this.scratch, row);
    this.order.insertBefore(this.order.seek(this.isBeforeSought), row);
  }

  /** A key that was evicted and came back can be listed twice for a while, so the row number breaks ties. */
  private readonly isBeforeSought = (row: number): boolean => (this.compare(row, this.sought) || row - this.sought) < 0;

  private isListedAs(number: number, row: Row): boolean {
    if (!this.isListed[number]) return false;
    this.storeKey(row, this.spare);
    return this.compare(number, this.spare) === 0;
  }

  private storeKey(row: Row, number: number): void {
    const { octets, keys, keyWords } = this;
    for (let word = 0; word < keyWords; word++) {
      let value = 0;
      for (let i = 4 * word; i < 4 * word + 4; i++) {
        value = (value << 8) | (i < octets.length ? octetAt(row.words, 0, octets[i]) : 0);
      }
      keys[number * keyWords + word] = value;
    }
  }

  private compare(a: number, b: number): number {
    const { keys, keyWords } = this;
    for (let i = 0; i < keyWords; i++) {
      const left = keys[a * keyWords + i];
      const right = keys[b * keyWords + i];
      if (left !== right) return left < right ? -1 : 1;
    }
    return 0;
  }
}
