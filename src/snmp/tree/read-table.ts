// Reads a table from the object tree a row at a time, for those who want rows rather than varbinds.
import type { Clock } from "../../clock/clock.ts";
import { inSlices, type Work } from "../../clock/slices.ts";
import type { View } from "../access/view.ts";
import {
  type Field,
  isTimeMark,
  type Readable,
  type ReadableTable,
  readableIndex,
  readableValue,
} from "../smi/readable.ts";
import { compareOids, MAX_OID_LENGTH, MAX_SUB_IDENTIFIER, type Oid, oid, startsWith } from "../wire/oid.ts";
import { isException } from "../wire/value.ts";
import type { ObjectTree } from "./object-tree.ts";
import { type Query, whenReady } from "./query.ts";

export interface PageRequest {
  /** At most so many rows; at least 1. */
  readonly limit: number;
  /** The `next` of the page before. */
  readonly after?: Oid;
  /** Only the rows whose index starts with this, such as those of one control row. */
  readonly under?: Oid;
  /** What the reader may see. Without one it sees everything, secrets too. */
  readonly view?: View;
}

export interface ReadRow {
  readonly index: Oid;
  /** The index's parts without a time mark, then the columns, by name. A hole, or a hidden column, is left out. */
  readonly values: Readonly<Record<string, Readable>>;
}

export interface Page {
  readonly rows: readonly ReadRow[];
  /** Where the following page starts. The last page has none. */
  readonly next?: Oid;
}

/** Reads a cursor that has travelled as dotted text. Undefined if it is not one. */
export function parseCursor(text: string): Oid | undefined {
  if (!/^\d{1,10}(\.\d{1,10})*$/.test(text)) return undefined;
  const arcs = oid(text);
  return arcs.length <= MAX_OID_LENGTH && arcs.every((arc) => arc <= MAX_SUB_IDENTIFIER) ? arcs : undefined;
}

/** Finds the rows in which one column has a value. It remembers the next, so a run of holes is crossed only once. */
class ColumnWalk {
  private ahead: Oid | "end" | undefined;
  private readonly query: Query;

  constructor(
    private readonly tree: ObjectTree,
    readonly field: Field,
    query: Omit<Query, "sees">,
  ) {
    // Running on into the following table could start a sort of a million rows.
    const object = tree.find(field.oid);
    this.query = { ...query, sees: (other) => other === object };
  }

  indexAfter(index: Oid): Oid | undefined {
    if (this.ahead === undefined || (this.ahead !== "end" && compareOids(this.ahead, index) <= 0)) {
      const found = this.tree.next(this.field.oid.concat(index), this.query);
      this.ahead = isException(found.value) ? "end" : found.oid.slice(this.field.oid.length);
    }
    return this.ahead === "end" ? undefined : this.ahead;
  }

  valueAt(index: Oid): Readable | undefined {
    return readableValue(this.field, this.tree.get(this.field.oid.concat(index), this.query));
  }
}

/** Undefined if the row has gone since its index was found. */
function rowAt(table: ReadableTable, walks: readonly ColumnWalk[], index: Oid): ReadRow | undefined {
  const cells = walks.flatMap((walk) => {
    const value = walk.valueAt(index);
    return value === undefined ? [] : [[walk.field.name, value] as const];
  });
  if (cells.length === 0) return undefined;
  const parts = readableIndex(table, index) ?? {};
  for (const { name } of table.index.filter(isTimeMark)) delete parts[name];
  return { index, values: { ...parts, ...Object.fromEntries(cells) } };
}

/**
 * One page of a table from `readableTables`, in the order of its index. Paging misses no row that exists throughout,
 * and gives none twice: a table with a TimeFilter is read at mark 0. The work is done in slices.
 */
export async function readTable(
  { tree, protocolClock }: { readonly tree: ObjectTree; readonly protocolClock: Clock },
  table: ReadableTable,
  { limit, after = [], under = [], view }: PageRequest,
): Promise<Page> {
  const query = { receivedAt: protocolClock.now(), view };
  const walks = table.columns.map((field) => new ColumnWalk(tree, field, query));
  const rows: ReadRow[] = [];
  let last = after;

  function* fill(): Work<Page> {
    if (compareOids(last, under) < 0) {
      // It may be a whole index, which a walk from there would pass over.
      const row = rowAt(table, walks, under);
      if (row) rows.push(row);
      last = under;
    }
    for (;;) {
      const [index] = walks
        .map((walk) => walk.indexAfter(last))
        .filter((each) => each !== undefined)
        .sort(compareOids);
      if (!index || !startsWith(index, under)) return { rows };
      if (rows.length >= limit) return { rows, next: last };
      const row = rowAt(table, walks, index);
      if (row) rows.push(row);
      last = index;
      yield;
    }
  }

  return whenReady(() => inSlices(fill()));
}
