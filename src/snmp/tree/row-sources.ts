import { compareOids, countUpTo, joinOids, type Oid } from "../wire/oid.ts";
import type { Query } from "./query.ts";

export interface Indexed<Row> {
  readonly index: Oid;
  readonly row: Row;
}

/** Returns whether it has taken the row, and wants another. Both arguments are borrowed. */
export type RowVisitor<Row> = (row: Row, index: Oid) => boolean;

/** The rows of a table, in the order of their indexes. Neither call may scan. */
export interface RowSource<Row> {
  get(index: Oid, query: Query): Row | undefined;
  /** The first row whose index is greater than `index`, which may be any OID: empty, too short or too long. */
  next(index: Oid, query: Query): Indexed<Row> | undefined;
  /**
   * A short cut for bulk walks: visits the rows that `next` would give one by one, and may stop at any of them.
   * It writes each row's index after what `index` holds, which is the part that is not its own.
   */
  walk?(after: Oid, index: number[], query: Query, visit: RowVisitor<Row>): void;
}

/** Rows that are objects on the main thread, for tables of modest size. */
export class RowMap<Row> implements RowSource<Row> {
  private readonly entries: Indexed<Row>[] = [];

  get size(): number {
    return this.entries.length;
  }

  get(index: Oid): Row | undefined {
    const place = this.placeOf(index);
    return place < 0 ? undefined : this.entries[place].row;
  }

  next(index: Oid): Indexed<Row> | undefined {
    return this.entries.at(this.countUpTo(index));
  }

  set(index: Oid, row: Row): void {
    const place = this.countUpTo(index);
    if (place > 0 && compareOids(this.entries[place - 1].index, index) === 0) this.entries[place - 1] = { index, row };
    else this.entries.splice(place, 0, { index, row });
  }

  delete(index: Oid): void {
    const place = this.placeOf(index);
    if (place >= 0) this.entries.splice(place, 1);
  }

  values(): Row[] {
    return this.entries.map(({ row }) => row);
  }

  private placeOf(index: Oid): number {
    const place = this.countUpTo(index) - 1;
    return place >= 0 && compareOids(this.entries[place].index, index) === 0 ? place : -1;
  }

  private countUpTo(index: Oid): number {
    return countUpTo(this.entries, index, (entry) => entry.index);
  }
}

/** Rows whose index is one number that each of them knows. */
export function rowsBy<Row>(rows: readonly Row[], indexOf: (row: Row, place: number) => number): RowMap<Row> {
  const map = new RowMap<Row>();
  for (const [place, row] of rows.entries()) map.set([indexOf(row, place)], row);
  return map;
}

/** Rows numbered from 1 to `count`. `rowAt` may leave a hole. */
export function numberedRows<Row>(
  count: (query: Query) => number,
  rowAt: (number: number) => Row | undefined,
): RowSource<Row> {
  return {
    get: (index, query) =>
      index.length === 1 && index[0] >= 1 && index[0] <= count(query) ? rowAt(index[0]) : undefined,
    next(index, query) {
      const last = count(query);
      for (let number = (index.at(0) ?? 0) + 1; number <= last; number++) {
        const row = rowAt(number);
        if (row !== undefined) return { index: [number], row };
      }
      return undefined;
    },
  };
}

/** The length of an index that is one string, given an index that starts with it. */
export function stringIndexLength(index: Oid): number {
  return 1 + (index.at(0) ?? 0);
}

/** A table whose index is that of a parent row, by default one number, and then that of the rows which it owns. */
export function rowsUnder<Parent, Row>(
  parents: RowSource<Parent>,
  rowsOf: (parent: Parent) => RowSource<Row> | undefined,
  parentLength: (index: Oid) => number = () => 1,
): RowSource<Row> {
  const owned = (first: Oid, query: Query): RowSource<Row> | undefined => {
    const parent = parents.get(first, query);
    return parent === undefined ? undefined : rowsOf(parent);
  };
  return {
    get: (index, query) =>
      owned(index.slice(0, parentLength(index)), query)?.get(index.slice(parentLength(index)), query),
    next(index, query) {
      let first: Oid = index.slice(0, parentLength(index));
      let found = owned(first, query)?.next(index.slice(parentLength(index)), query);
      while (!found) {
        const parent = parents.next(first, query);
        if (!parent) return undefined;
        first = parent.index;
        found = rowsOf(parent.row)?.next([], query);
      }
      return { index: joinOids(first, found.index), row: found.row };
    },
    walk(after, index, query, visit) {
      const first = after.slice(0, parentLength(after));
      index.push(...first);
      owned(first, query)?.walk?.(after.slice(first.length), index, query, visit);
    },
  };
}

/** The same rows in another form. Those that map to undefined are left out. */
export function mapRows<From, To>(
  rows: RowSource<From>,
  map: (row: From, query: Query) => To | undefined,
): RowSource<To> {
  return {
    get(index, query) {
      const row = rows.get(index, query);
      return row === undefined ? undefined : map(row, query);
    },
    next(index, query) {
      for (let found = rows.next(index, query); found; found = rows.next(found.index, query)) {
        const row = map(found.row, query);
        if (row !== undefined) return { index: found.index, row };
      }
      return undefined;
    },
  };
}

/** The rows of two tables that have no index in common. */
export function mergedRows<Row>(first: RowSource<Row>, second: RowSource<Row>): RowSource<Row> {
  return {
    get: (index, query) => first.get(index, query) ?? second.get(index, query),
    next(index, query) {
      const [one, other] = [first.next(index, query), second.next(index, query)];
      return one && (!other || compareOids(one.index, other.index) < 0) ? one : other;
    },
  };
}
