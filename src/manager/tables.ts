// Reads whole tables by our declarations of them.
import { MIB_MODULES } from "../features/catalogue.ts";
import {
  type Field,
  isTimeMark,
  type Readable,
  type ReadableTable,
  readableIndex,
  readableTables,
  readableValue,
} from "../snmp/smi/readable.ts";
import { formatOid, MAX_SUB_IDENTIFIER, type Oid, startsWith } from "../snmp/wire/oid.ts";
import { oidIn } from "./objects.ts";
import type { Session } from "./session.ts";
import { type Row, walk } from "./walk.ts";

export const TABLES = readableTables(MIB_MODULES);

const NAMES = new Map(
  [...TABLES.values()].flatMap(({ index, columns }) =>
    [...index, ...columns].reverse().map(({ oid, name }) => [formatOid(oid), name] as const),
  ),
);

/** By the objects' names. A hole is undefined. */
export type NamedValues = Readonly<Record<string, Readable | undefined>>;

/** Such as "etherStatsPkts.1"; in numbers, if it is no object that we declare. */
export function nameOfOid(oid: Oid): string {
  for (let length = oid.length; length > 0; length--) {
    const name = NAMES.get(formatOid(oid.slice(0, length)));
    if (name) return [name, ...oid.slice(length)].join(".");
  }
  return formatOid(oid);
}

/** The names in a row: the index, then those of `columns` that are not part of it. */
export function fieldNames(table: ReadableTable, columns: readonly Field[]): string[] {
  return [...new Set([...table.index, ...columns].map(({ name }) => name))];
}

/**
 * Each row once. An agent that follows RFC 2021 to the letter repeats its rows under every time mark up to their last
 * change, while others give each row under one mark of its own. Only numbers come before a mark in an index.
 */
export async function* rowsOnce(session: Session, oids: readonly Oid[], markAt: number): AsyncGenerator<Row> {
  const seen = new Set<string>();
  for (let after: Oid | undefined = []; after; ) {
    const rows: AsyncGenerator<Row> = walk(session, oids, after);
    after = undefined;
    for await (const row of rows) {
      const key = formatOid(row.index.toSpliced(markAt, 1));
      if (seen.has(key)) {
        if (row.index[markAt] === MAX_SUB_IDENTIFIER) continue;
        after = [...row.index.slice(0, markAt), MAX_SUB_IDENTIFIER];
        break;
      }
      seen.add(key);
      yield row;
    }
  }
}

/** With `namesOids`, a value that is an OID is given by its object's name. */
export async function* readTable(
  session: Session,
  table: ReadableTable,
  columns: readonly Field[],
  namesOids: boolean,
): AsyncGenerator<NamedValues> {
  const oids = columns.map(({ oid }) => oid);
  const markAt = table.index.findIndex(isTimeMark);
  for await (const { index, values } of markAt < 0 ? walk(session, oids) : rowsOnce(session, oids, markAt)) {
    // An index that does not fit its declaration is shown whole, in place of its first part.
    const row: Record<string, Readable | undefined> =
      readableIndex(table, index) ?? (table.index.length > 0 ? { [table.index[0].name]: formatOid(index) } : {});
    for (const [position, value] of values.entries()) {
      const oid = namesOids && oidIn(value);
      if (value) row[columns[position].name] = oid ? nameOfOid(oid) : readableValue(columns[position], value);
    }
    yield row;
  }
}

/** Those of our tables in which the agent has a row. */
export async function tablesWithRows(session: Session): Promise<ReadableTable[]> {
  const found: ReadableTable[] = [];
  for (const table of TABLES.values()) {
    const [{ oid }] = await session.next([table.columns[0].oid]);
    if (table.columns.some((column) => oid.length > column.oid.length && startsWith(oid, column.oid)))
      found.push(table);
  }
  return found;
}
