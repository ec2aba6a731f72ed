import { inSlices } from "../clock/slices.ts";
import { type RankBy, Ranking } from "../memory/ranking.ts";
import type { Row, TableReader } from "../memory/table-reader.ts";

export interface ReportedTable<Entry> {
  readonly count: number;
  /** Rows that made way for others at the row limit. If there are any, the counts of the rest may be too low. */
  readonly evicted: number;
  readonly top: readonly Entry[];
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

/** The same for the one collection of a control table, which a file without Ethernet frames lacks. */
export async function topOf<Entry>(
  controls: { activities(): readonly { readonly table: TableReader }[] },
  counter: number,
  count: number,
  describe: (row: Row) => Entry,
): Promise<ReportedTable<Entry>> {
  const [collection] = controls.activities();
  return collection
    ? topRows(collection.table, { counters: [counter] }, count, describe)
    : { count: 0, evicted: 0, top: [] };
}
