// Serves the rows of a shared-memory table through sorted views. A view is made when it is first asked for, so an
// order that nobody polls costs neither time nor memory.
import { setImmediate as nextTurn } from "node:timers/promises";
import type { Clock } from "../../clock/clock.ts";
import { END } from "../../memory/row-list.ts";
import { SortedView } from "../../memory/sorted-view.ts";
import { type Field, INSERTION_ORDER, octetAt, type Row, type TableReader } from "../../memory/table-reader.ts";
import { compareOids, formatOid, type Oid } from "../wire/oid.ts";
import { noteEpoch } from "./epochs.ts";
import { NotYet, type Query } from "./query.ts";
import { type Indexed, mapRows, numberedRows, type RowSource, type RowVisitor } from "./row-sources.ts";

/**
 * A walk of a whole column starts on a view that is up to date, so it misses no row that exists throughout. While a flood keeps the
 * view busy, the walk then goes on in one that is at most this old, rather than wait at every step.
 */
const WALK_STALENESS_MS = 5000;
/** A walk starts a refresh that has more rows than this to look at no more often than this. */
const SHORT_BACKLOG = 1000;
const LONG_REFRESH_MS = 1000;
const PREFETCHED_ROWS = 32;
/** How many evicted rows a request steps over in one turn. After a flood, that can be all that a view lists. */
const MAX_EVICTED = 4096;

function waitFor(refreshing: Promise<void> | undefined): void {
  if (refreshing) throw new NotYet(refreshing);
}

/** Writes the sub-identifiers of a sort key, the fields one after the other, over `index` from `start` on. */
function writeIndex(index: number[], start: number, fields: readonly Field[], keys: Uint32Array, at: number): Oid {
  let to = start;
  for (let place = 0, first = 0; place < fields.length; first += fields[place++].length) {
    const { length, form } = fields[place];
    if (form === "number") {
      let value = 0;
      for (let i = 0; i < length; i++) value = value * 256 + octetAt(keys, at, first + i);
      index[to++] = value;
      continue;
    }
    const from = form === "counted" ? first + 1 : first;
    const count = form === "counted" ? octetAt(keys, at, first) : length;
    index[to++] = count;
    for (let i = 0; i < count; i++) index[to++] = octetAt(keys, at, from + i);
  }
  if (index.length !== to) index.length = to;
  return index;
}

/** Rows indexed by fields of their key. */
export class KeyedRows implements RowSource<Row> {
  private view: SortedView | undefined;
  private readonly scratch: number[] = [];
  /** The row that was given last. A walk goes on from there without a search. */
  private last: { readonly index: Oid; readonly position: number; readonly version: number } | undefined;
  /** For each request that has paused: how far it has come, by the index that it asked for. */
  private readonly paused = new WeakMap<Query, Map<string, Oid>>();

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
    let row = this.find(index);
    if (!row) {
      waitFor(this.sorted().refresh(query.receivedAt));
      row = this.find(index);
    }
    noteEpoch(query, this.table);
    noteEpoch(query, row?.serial);
    return row;
  }

  /** It steps over the rows that `accepts` rejects one by one, so that is for small tables. */
  next(index: Oid, query: Query, accepts?: (row: number) => boolean): Indexed<Row> | undefined {
    const view = this.viewAfter(index, query);
    const { order } = view;
    let evicted = 0;
    for (let position = this.positionAfter(index, query); position !== END; position = order.after(position)) {
      if (position % PREFETCHED_ROWS === 0) view.prefetch(position, PREFETCHED_ROWS);
      if (accepts?.(order.rowAt(position)) === false) continue;
      const row = view.rowAt(position);
      if (row) {
        this.last = { index: this.indexAt(position), position, version: order.version };
        return { index: this.last.index, row };
      }
      if (++evicted === MAX_EVICTED) this.pause(index, this.indexAt(position), query);
    }
    return undefined;
  }

  walk(after: Oid, index: number[], query: Query, visit: RowVisitor<Row>): void {
    const view = this.viewAfter(after, query);
    const { order, keys } = view;
    const start = index.length;
    let taken = END;
    for (let position = this.positionAfter(after, query); position !== END; position = order.after(position)) {
      if (position % PREFETCHED_ROWS === 0) view.prefetch(position, PREFETCHED_ROWS);
      const row = view.borrowRowAt(position);
      if (!row || (taken !== END && view.haveSameKey(taken, position))) break;
      if (!visit(row, writeIndex(index, start, this.fields, keys.words, order.rowAt(position) * keys.keyWords))) break;
      taken = position;
    }
    if (taken !== END) this.last = { index: this.indexAt(taken), position: taken, version: order.version };
  }

  /** A key that was evicted and came back can be listed twice. */
  private find(index: Oid): Row | undefined {
    const view = this.sorted();
    let position = view.seek((keys, at) => this.compare(keys, at, index) < 0);
    for (
      ;
      position !== END && compareOids(this.indexAt(position), index) === 0;
      position = view.order.after(position)
    ) {
      const row = view.rowAt(position);
      if (row) return row;
    }
    return undefined;
  }

  private positionAfter(index: Oid, query: Query): number {
    const view = this.sorted();
    const { last } = this;
    const reached = this.paused.get(query)?.get(formatOid(index)) ?? index;
    if (last?.version === view.order.version && compareOids(last.index, reached) === 0) {
      const position = view.order.after(last.position);
      if (position === END || !view.haveSameKey(last.position, position)) return position;
    }
    return view.seek((keys, at) => this.compare(keys, at, reached) <= 0);
  }

  /** Lets other requests in. When this one is run again, it goes on from what it has reached. */
  private pause(index: Oid, reached: Oid, query: Query): never {
    this.paused.set(query, (this.paused.get(query) ?? new Map()).set(formatOid(index), reached));
    throw new NotYet(nextTurn());
  }

  private viewAfter(index: Oid, query: Query): SortedView {
    const view = this.sorted();
    if (view.completeAt > query.receivedAt) return view;
    const age = index.length > this.fields.length ? query.receivedAt - view.completeAt : Number.POSITIVE_INFINITY;
    if (age < LONG_REFRESH_MS && view.backlog > SHORT_BACKLOG) return view;
    const refreshing = view.refresh(query.receivedAt);
    const isMidWalk = age < WALK_STALENESS_MS;
    if (!isMidWalk) waitFor(refreshing);
    return view;
  }

  private sorted(): SortedView {
    this.view ??= new SortedView(this.table, this.fields, this.clock, this.accepts);
    return this.view;
  }

  private indexAt(position: number): Oid {
    const { keys, order } = this.sorted();
    return writeIndex([], 0, this.fields, keys.words, order.rowAt(position) * keys.keyWords);
  }

  private compare(keys: Uint32Array, at: number, index: Oid): number {
    return compareOids(writeIndex(this.scratch, 0, this.fields, keys, at), index);
  }
}

/** Numbers a table's rows from 1, oldest first, without gaps: an eviction renumbers the younger ones. */
export class InsertionOrder {
  private view: SortedView | undefined;

  constructor(
    private readonly table: TableReader,
    private readonly clock: Clock,
  ) {}

  readonly rows: RowSource<Row> = mapRows(
    numberedRows(
      (query) => this.current(query).size,
      (number) => this.view?.atRank(number - 1),
    ),
    (row, query) => {
      noteEpoch(query, row.serial);
      return row;
    },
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
