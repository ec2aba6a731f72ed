// Lists over the tables in shared memory.
import { mapValues } from "../../map-values.ts";
import { roughSum } from "../../memory/ranking.ts";
import { type Field, octetAt, type Row, type TableReader } from "../../memory/table-reader.ts";
import type { Items, Order } from "./scan.ts";

export function rowsOf(table: TableReader): Items<Row> {
  const row = table.newRow();
  return {
    evicted: table.evictions,
    extent: table.extent,
    at: (place) => (table.read(place, row) ? row : undefined),
    keep: (kept) => kept.copy(),
  };
}

export function bySum(...counters: readonly number[]): Order<Row> {
  return (a, b) => roughSum(a, counters) - roughSum(b, counters);
}

export function byField({ offset, length }: Field): Order<Row> {
  return (a, b) => {
    for (let at = offset; at < offset + length; at++) {
      const difference = octetAt(a.words, 0, at) - octetAt(b.words, 0, at);
      if (difference !== 0) return difference;
    }
    return 0;
  };
}

/** Names some counters of a table, both to show them and to sort by them. */
export function counted<Name extends string>(counters: Readonly<Record<Name, number>>) {
  return {
    orders: mapValues(counters, (counter) => bySum(counter)),
    show: (row: Row): Record<Name, bigint> => mapValues(counters, (counter) => row.counter(counter)),
  };
}
