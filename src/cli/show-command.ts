import { UsageFailure } from "../failure.ts";
import { plainValues } from "../manager/plain-values.ts";
import { fieldNames, type NamedValues, readTable, TABLES, tablesWithRows } from "../manager/tables.ts";
import type { Field, ReadableTable } from "../snmp/smi/readable.ts";
import { closestTo } from "../text/suggest.ts";
import type { AgentAddress, AgentFlags } from "./agent-flags.ts";
import { withSession } from "./agent-session.ts";
import { ClientRun } from "./client-run.ts";
import { type FormatFlags, printListing } from "./row-formats.ts";

interface ShowFlags extends AgentFlags, FormatFlags {
  readonly columns?: string;
  readonly limit?: number;
}

function tableNamed(given: string): ReadableTable {
  const word = given.replace(/^[\w-]+::/, "");
  const tables = [...TABLES.values()];
  for (const name of [word, `${word}Table`]) {
    const table = tables.find((each) => each.name.toLowerCase() === name.toLowerCase());
    if (table) return table;
  }
  const names = [...TABLES.keys()];
  const holder = tables.find(({ columns }) => columns.some(({ name }) => name === word.split(".")[0]))?.name;
  const near = holder ?? closestTo(word.endsWith("Table") ? word : `${word}Table`, names) ?? closestTo(word, names);
  throw new UsageFailure(`unknown table ${word}; ${near ? `did you mean ${near}?` : "`show HOST` lists the tables"}`);
}

/** Takes off the words with which all of the table's columns start. */
function shortener({ columns }: ReadableTable): (name: string) => string {
  const words = columns[0].name.split(/(?=[A-Z])/);
  const isIn = (prefix: string, name: string): boolean =>
    name.startsWith(prefix) && /^[A-Z]/.test(name.slice(prefix.length));
  const prefixes = words.map((_, count) => words.slice(0, count).join(""));
  const prefix = prefixes.findLast((each) => columns.every(({ name }) => isIn(each, name))) ?? "";
  return (name) => (isIn(prefix, name) ? name.slice(prefix.length) : name);
}

/** Each by its name or by its heading. */
function columnsNamed(table: ReadableTable, list: string): Field[] {
  const short = shortener(table);
  const fields = [...table.columns, ...table.index];
  const chosen = list.split(",").map((given) => {
    const word = given.trim().toLowerCase();
    const field = fields.find(({ name }) => name.toLowerCase() === word || short(name).toLowerCase() === word);
    if (field) return field;
    const headings = table.columns.map(({ name }) => short(name));
    const near = closestTo(word, headings);
    throw new UsageFailure(
      `${table.name} has no column ${given}; ${near ? `did you mean ${near}?` : `it has ${headings.join(", ")}`}`,
    );
  });
  // The index is shown in any case, but some column must be read to learn it.
  const readable = chosen.filter((field) => table.columns.includes(field));
  if (readable.length === 0) throw new UsageFailure(`the index is always shown; name another column of ${table.name}`);
  return readable;
}

async function* firstOf(
  rows: AsyncIterable<NamedValues>,
  limit: number | undefined,
  rewrite = (row: NamedValues) => row,
): AsyncGenerator<NamedValues> {
  let count = 0;
  for await (const row of rows) {
    yield rewrite(row);
    if (++count === limit) return;
  }
}

function listTables(host: AgentAddress, flags: ShowFlags): Promise<void> {
  if (flags.columns !== undefined) throw new UsageFailure("--columns needs a table (`show HOST` lists them)");
  return withSession(host, flags, async (session) => {
    const tables = (await tablesWithRows(session)).slice(0, flags.limit);
    const rows = tables.map(({ name, module }) => ({ table: name, module }));
    const empty = `${session.name} has rows in none of the tables that rmon-probe knows`;
    await printListing(new ClientRun(), { names: ["table", "module"], rows, empty }, flags);
  });
}

export async function show(host: AgentAddress, name: string | undefined, flags: ShowFlags): Promise<void> {
  if (name === undefined) return listTables(host, flags);
  const table = tableNamed(name);
  const columns = flags.columns === undefined ? table.columns : columnsNamed(table, flags.columns);
  const names = fieldNames(table, columns);
  await withSession(host, flags, async (session) => {
    const isText = !flags.json && !flags.csv;
    const rewrite = isText ? await plainValues(session, table.name, [...table.index, ...columns]) : undefined;
    const listing = {
      names,
      headings: names.map(shortener(table)),
      rows: firstOf(readTable(session, table, columns, isText), flags.limit, rewrite),
      empty: `${session.name} shows no rows in ${table.name}`,
    };
    return printListing(new ClientRun(), listing, flags, table.index.length === 0);
  });
}
