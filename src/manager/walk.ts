// Reads columns side by side with GETBULK, and joins them into rows.
import { Failure } from "../failure.ts";
import { compareOids, formatOid, type Oid, startsWith } from "../snmp/wire/oid.ts";
import { Tag, type Value, type Varbind } from "../snmp/wire/value.ts";
import { isTooBig } from "./failures.ts";
import type { Session } from "./session.ts";

const VARBINDS_PER_REPLY = 60;

export interface Row {
  /** The arcs after the column's OID. */
  readonly index: Oid;
  /** In the order of the columns. Undefined where the row has a hole. */
  readonly values: readonly (Value | undefined)[];
}

class Cursor {
  /** Read, and not yet part of a row. */
  readonly cells: { readonly index: Oid; readonly value: Value }[] = [];
  isAtEnd = false;
  last: Oid;

  constructor(
    private readonly column: Oid,
    after: Oid,
  ) {
    this.last = [...column, ...after];
  }

  add(successors: readonly Varbind[], agent: string): void {
    for (const { oid, value } of successors) {
      this.isAtEnd = value.tag === Tag.EndOfMibView || !startsWith(oid, this.column);
      if (this.isAtEnd) return;
      if (compareOids(oid, this.last) <= 0) {
        throw new Failure(`${agent} is faulty: its OIDs do not increase after ${formatOid(this.last)}`);
      }
      this.last = oid;
      this.cells.push({ index: oid.slice(this.column.length), value });
    }
  }
}

/** The rows in order, from the first that comes `after` an index. A column may have the start of an index added. */
export async function* walk(session: Session, columns: readonly Oid[], after: Oid = []): AsyncGenerator<Row> {
  const cursors = columns.map((column) => new Cursor(column, after));
  let size = VARBINDS_PER_REPLY;
  for (;;) {
    const asking = cursors.filter(({ cells, isAtEnd }) => cells.length === 0 && !isAtEnd).slice(0, size);
    if (asking.length > 0) {
      const oids = asking.map(({ last }) => last);
      try {
        const found = await session.bulk(oids, Math.floor(size / asking.length));
        if (found.length === 0 && size === 1) throw new Failure(`${session.name} answers GETBULK with nothing`);
        if (found.length === 0) size >>= 1;
        for (const [place, successors] of found.entries()) asking[place].add(successors, session.name);
      } catch (error) {
        // RFC 3416 has the reply shortened instead, but not every agent does that.
        if (!isTooBig(error) || size === 1) throw error;
        size >>= 1;
      }
      continue;
    }
    const [index] = cursors.flatMap(({ cells }) => (cells.length > 0 ? [cells[0].index] : [])).sort(compareOids);
    if (!index) return;
    const values = cursors.map(({ cells }) =>
      cells.length > 0 && compareOids(cells[0].index, index) === 0 ? cells.shift()?.value : undefined,
    );
    yield { index, values };
  }
}

export async function allRows(session: Session, columns: readonly Oid[]): Promise<Row[]> {
  const rows: Row[] = [];
  for await (const row of walk(session, columns)) rows.push(row);
  return rows;
}
