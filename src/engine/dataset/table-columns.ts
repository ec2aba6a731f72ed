// Rows and columns of the tables in shared memory.
import { Busiest } from "../../memory/busiest.ts";
import { roughSum } from "../../memory/ranking.ts";
import { type Field, octetAt, type Row, type TableReader } from "../../memory/table-reader.ts";
import type { Column, Order, Unit } from "./column.ts";
import type { Rows } from "./dataset.ts";

/** What the metrics have noted about each table, from one snapshot to the next. */
const choices = new WeakMap<TableReader, Busiest>();

export function tableRows(table: TableReader): Required<Omit<Rows<Row>, "sourceOctets">> {
  const row = table.newRow();
  return {
    fill: table,
    extent: table.extent,
    at: (position) => (table.read(position, row) ? row : undefined),
    keep: (kept) => kept.copy(),
    busiest({ counters = [] }, count, now) {
      const choice = choices.get(table) ?? new Busiest(table, counters);
      choices.set(table, choice);
      return choice.choose(count, now);
    },
  };
}

/** By the octets of a part of the key. */
export function orderByField({ offset, length }: Field): Order<Row> {
  return (a, b) => {
    for (let at = offset; at < offset + length; at++) {
      const difference = octetAt(a.words, 0, at) - octetAt(b.words, 0, at);
      if (difference !== 0) return difference;
    }
    return 0;
  };
}

/** One counter of a row, or the sum of several. A MIB table can serve its `read` as it is. */
export function counterColumn(title: string, unit: Unit | undefined, ...counters: number[]): Column<Row, bigint> {
  const [first] = counters;
  return {
    title,
    type: "count",
    unit,
    counters,
    read:
      counters.length === 1
        ? (row) => row.counter(first)
        : (row) => counters.reduce((sum, counter) => sum + row.counter(counter), 0n),
    order: (a, b) => roughSum(a, counters) - roughSum(b, counters),
  };
}

/** A count that stands out once it is not 0. */
export function errorColumn(title: string, counter: number): Column<Row, bigint> {
  return { ...counterColumn(title, "frames", counter), type: "errors" };
}
