import { inSlices } from "../clock/slices.ts";
import { mapValues } from "../map-values.ts";
import { type RankBy, Ranking } from "../memory/ranking.ts";
import type { Row, TableReader } from "../memory/table-reader.ts";

export interface ReportedTable<Entry> {
  readonly count: number;
  /** Rows that made way for others at the row limit. If there are any, the counts of the rest may be too low. */
  readonly evicted: number;
  readonly top: readonly Entry[];
}

/** A number for each name of some counters. No file holds counts beyond 2^53. */
export type Counts<Names> = Readonly<Record<keyof Names, number>>;

export function countsIn<Name extends string>(
  row: Row,
  counters: Readonly<Record<Name, number>>,
): Record<Name, number> {
  return mapValues(counters, (counter) => Number(row.counter(counter)));
}

export async function topRows<Entry>(
  table: TableReader,
  by: RankBy,
  count: number,
  describe: (row: Row) => Entry,
): Promise<ReportedTable<Entry>> {
  const top = await inSlices(new Ranking(table, by).top(count));
  return { count: table.size, evicted: Number(table.evictions), top: top.map(({ row }) => describe(row)) };
}

/** The same by one counter, for a table that a file without Ethernet frames lacks. */
export async function topOf<Entry>(
  table: TableReader | undefined,
  counter: number,
  count: number,
  describe: (row: Row) => Entry,
): Promise<ReportedTable<Entry>> {
  return table ? topRows(table, { counters: [counter] }, count, describe) : { count: 0, evicted: 0, top: [] };
}
