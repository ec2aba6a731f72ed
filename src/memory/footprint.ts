// The memory that a full keyed table takes, for the memory budget.
import { indexWords } from "./hash-index.ts";
import { JOURNAL_ENTRIES, type RowShape, rowWords } from "./table-layout.ts";
import type { Field } from "./table-reader.ts";

const WORD = 4;
/** Beside its sort key, a row has a flag, a slot in a chunk that may be half empty, and two words during a sort. */
const VIEW_OCTETS = 1 + 4 * WORD;

/** In octets: its rows, index and journal, and a sorted view for each of `orders`. */
export function tableFootprint(shape: RowShape, limit: number, orders: readonly (readonly Field[])[]): number {
  const keyWords = (fields: readonly Field[]): number =>
    Math.ceil(fields.reduce((sum, { length }) => sum + length, 0) / WORD);
  const views = orders.reduce((sum, fields) => sum + WORD * keyWords(fields) + VIEW_OCTETS, 0);
  return WORD * (limit * rowWords(shape) + indexWords(limit) + JOURNAL_ENTRIES) + limit * views;
}
