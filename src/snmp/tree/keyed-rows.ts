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
/** A view of only some rows is refreshed by a scan of all, so a walk does that no more often than this. */
const RESCAN_MS = 1000;

function waitFor(refreshing: Promise<void> | undefined): void {
  if (refreshing) throw new NotYet(refreshing);
}

/** Appends the sub-identifiers of a field whose octets start at `first`. */
function appendField(index: number[], { length, form }: Field, words: Uint32Array, at: number, first: number): void {
  if (form === "number") {
    let value = 0;
    for (let i = 0; i < length; i++) value = value * 256 + octetAt(words, at, first + i);
    index.push(value);
    return;
  }
  const start = form === "counted" ? first + 1 : first;
  const count = form === "counted" ? octetAt(words, at, first) : length;
  index.push(count);
  for (let i = 0; i < count; i++) index.push(octetAt(words, at, start + i));
}

/** Rows indexed by fields of their key. */
export class KeyedRows implements RowSource<Row> {
  private view: SortedView | undefined;
  private readonly scratch: number[] = [];

  constructor(
    private readonly table: TableReader,
    private readonly fields: readonly Field[],
    private readonly clock: Clock,
    /** For a view of only some rows; see SortedView. */
    private readonly accepts?: (row: number) => boolean,
  ) {}

  get isSorting(): boolean {
    return this.view?.isRefreshing ?? false;
  }

  get(index: Oid, query: Query): Row | undefined {
    const view = this.sorted();
    const refreshing = view.refresh(query.receivedAt);
    const row = view.first((keys, at) => this.compare(keys, at, index) < 0);
    if (row && compareOids(this.indexOf(row), index) === 0) return row;
    waitFor(refreshing);
    return undefined;
  }

  /** It steps over the rows that `accepts` rejects one by one, so that is for small tables. */
  next(index: Oid, query: Query, accepts?: (row: number) => boolean): Indexed<Row> | undefined {
    const row = this.viewAfter(index, query).first((keys, at) => this.compare(keys, at, index) <= 0, accepts);
    return row && { index: this.indexOf(row), row };
  }

  private viewAfter(index: Oid, query: Query): SortedView {
    const view = this.sorted();
    const age = index.length > this.fields.length ? query.receivedAt - view.completeAt : Number.POSITIVE_INFINITY;
    if (this.accepts && age < RESCAN_MS) return view;
    const refreshing = view.refresh(query.receivedAt);
    const isMidWalk = age < WALK_STALENESS_MS;
    if (!isMidWalk) waitFor(refreshing);
    return view;
  }

  private sorted(): SortedView {
    this.view ??= new SortedView(this.table, this.fields, this.clock, this.accepts);
    return this.view;
  }

  private indexOf(row: Row): Oid {
    const index: number[] = [];
    for (const field of this.fields) appendField(index, field, row.words, 0, field.offset);
    return index;
  }

  /** In a sort key, the fields stand one after the other. */
  private compare(keys: Uint32Array, at: number, index: Oid): number {
    const { scratch } = this;
    scratch.length = 0;
    let first = 0;
    for (const field of this.fields) {
      appendField(scratch, field, keys, at, first);
      first += field.length;
    }
    return compareOids(scratch, index);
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
