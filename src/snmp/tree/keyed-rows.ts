// Serves the rows of a shared-memory table through sorted views. A view is made when it is first asked for, so an
// order that nobody polls costs neither time nor memory.
import type { Clock } from "../../clock/clock.ts";
import { SortedView } from "../../memory/sorted-view.ts";
import { type Field, INSERTION_ORDER, octetAt, type Row, type TableReader } from "../../memory/table-reader.ts";
import { compareOids, type Oid } from "../wire/oid.ts";
import { NotYet, type Query } from "./query.ts";
import { type Indexed, numberedRows, type RowSource } from "./row-sources.ts";

/**
 * A walk starts on a view that is up to date, so it misses no row that exists throughout. While a flood keeps the
 * view busy, the walk then goes on in one that is at most this old, rather than wait at every step.
 */
const WALK_STALENESS_MS = 5000;

function waitFor(refreshing: Promise<void> | undefined): void {
  if (refreshing) throw new NotYet(refreshing);
}

/** Rows indexed by fields of their key, each as an OCTET STRING: its length, then its octets. */
export class KeyedRows implements RowSource<Row> {
  private view: SortedView | undefined;
  /** For each sub-identifier of an index: the place of an octet in the sort key, or minus a length. */
  private readonly layout: number[] = [];

  constructor(
    private readonly table: TableReader,
    private readonly fields: readonly Field[],
    private readonly clock: Clock,
  ) {
    let place = 0;
    for (const { length } of fields) this.layout.push(-length, ...Array.from({ length }, () => place++));
  }

  get(index: Oid, query: Query): Row | undefined {
    if (index.length !== this.layout.length) return undefined;
    const view = this.sorted();
    const refreshing = view.refresh(query.receivedAt);
    const row = view.first((keys, at) => this.compare(keys, at, index) < 0);
    if (row && compareOids(this.indexOf(row), index) === 0) return row;
    waitFor(refreshing);
    return undefined;
  }

  next(index: Oid, query: Query): Indexed<Row> | undefined {
    const view = this.sorted();
    const refreshing = view.refresh(query.receivedAt);
    const isMidWalk = index.length === this.layout.length && view.completeAt > query.receivedAt - WALK_STALENESS_MS;
    if (!isMidWalk) waitFor(refreshing);
    const row = view.first((keys, at) => this.compare(keys, at, index) <= 0);
    return row && { index: this.indexOf(row), row };
  }

  private sorted(): SortedView {
    this.view ??= new SortedView(this.table, this.fields, this.clock);
    return this.view;
  }

  private indexOf(row: Row): Oid {
    const index: number[] = [];
    for (const { offset, length } of this.fields) {
      index.push(length);
      for (let i = 0; i < length; i++) index.push(octetAt(row.words, 0, offset + i));
    }
    return index;
  }

  private compare(keys: Uint32Array, at: number, index: Oid): number {
    const { layout } = this;
    for (let i = 0; i < layout.length && i < index.length; i++) {
      const own = layout[i] < 0 ? -layout[i] : octetAt(keys, at, layout[i]);
      if (own !== index[i]) return own - index[i];
    }
    return layout.length - index.length;
  }
}

/** Numbers a table's rows from 1, oldest first, without gaps: an eviction renumbers the younger ones. */
export class InsertionOrder {
  private view: SortedView | undefined;

  constructor(
    private readonly table: TableReader,
    private readonly clock: Clock,
  ) {}

  readonly rows: RowSource<Row> = numberedRows(
    (query) => this.current(query).size,
    (number) => this.view?.atRank(number - 1),
  );

  numberOf(row: Row, query: Query): number {
    // A row that arrived after the view was refreshed is the youngest.
    return Math.min(this.current(query).rankOf(row) + 1, this.table.size);
  }

  private current(query: Query): SortedView {
    this.view ??= new SortedView(this.table, INSERTION_ORDER, this.clock);
    waitFor(this.view.refresh(query.receivedAt));
    return this.view;
  }
}
