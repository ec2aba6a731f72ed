// Serves a keyed table behind a TimeFilter.
import { type Clock, toTicks } from "../../clock/clock.ts";
import type { Field, Row, TableReader } from "../../memory/table-reader.ts";
import { KeyedRows } from "../../snmp/tree/keyed-rows.ts";
import type { RowSource } from "../../snmp/tree/row-sources.ts";
import { timeFiltered, WRAP_MS } from "../../snmp/tree/time-filter.ts";
import { AddressCounter } from "./address-keys.ts";

/** Up to this many rows, skipping the unchanged ones takes less than a millisecond. */
const SMALL_TABLE = 20_000;
/** The size of the LRU cache of views by time mark: one for each manager that polls at the same time. */
const KEPT_MARKS = 4;

interface Clocks {
  readonly dataClock: Clock;
  readonly protocolClock: Clock;
}

/** A time that lies ahead of sysUpTime is from before it wrapped, and counts as 0. */
function sinceWrap(ticks: number, dataClock: Clock): number {
  const now = dataClock.now();
  return now >= WRAP_MS && ticks > toTicks(now) ? 0 : ticks;
}

/** The sorted views that `changedRows` can come to hold of a table with this row limit. */
export function changedViews(limit: number, fields: readonly Field[]): (readonly Field[])[] {
  return Array.from({ length: limit <= SMALL_TABLE ? 1 : 1 + KEPT_MARKS }, () => fields);
}

/**
 * In a large table, a walk from a time mark gets a view of only the rows that have changed since. That view is built in
 * slices, by one pass over the table's memory, so the other rows are neither sorted nor skipped one by one.
 */
export function changedRows(table: TableReader, fields: readonly Field[], clocks: Clocks): RowSource<Row> {
  const { dataClock, protocolClock } = clocks;
  const all = new KeyedRows(table, fields, protocolClock);
  const recent = new Map<number, KeyedRows>();

  const recentSince = (mark: number, accepts: (row: number) => boolean): KeyedRows => {
    const rows = recent.get(mark) ?? new KeyedRows(table, fields, protocolClock, accepts);
    recent.delete(mark);
    for (const [old, view] of recent) if (recent.size >= KEPT_MARKS && !view.isSorting) recent.delete(old);
    recent.set(mark, rows);
    return rows;
  };

  return timeFiltered((mark) => {
    if (mark === 0) return all;
    const accepts = (row: number): boolean => sinceWrap(table.peek(row, AddressCounter.Changed), dataClock) >= mark;
    return {
      get(index, query) {
        const row = all.get(index, query);
        return row && sinceWrap(row.low(AddressCounter.Changed), dataClock) >= mark ? row : undefined;
      },
      next: (index, query) =>
        table.extent <= SMALL_TABLE ? all.next(index, query, accepts) : recentSince(mark, accepts).next(index, query),
    };
  });
}
