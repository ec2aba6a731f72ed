// Any table of the MIBs, as a reader's walk would show it.
import { useState } from "preact/hooks";
import type { TableList, TablePage } from "../client/answers.ts";
import { withQuery } from "../client/api.ts";
import { usePolled } from "../client/polling.ts";
import { adjust } from "../client/route.ts";
import { CsvButton } from "../parts/downloads.tsx";
import { Card, Empty, Pending } from "../parts/parts.tsx";
import { type Column, Table } from "../parts/table.tsx";
import type { ViewProps } from "./view.ts";

const PAGE_SIZE = 25;
/** The most that the API gives at once. */
const CSV_ROWS = 1000;

type Values = TablePage["rows"][number];

const textOf = (value: Values[string] | undefined): string => [value ?? ""].flat().join(", ");

/** A single row reads better down the page than across it. */
function OneRow({ name, columns, row }: { name: string; columns: readonly string[]; row: Values }) {
  const pair: Column<string>[] = [
    { title: "Object", cell: (column) => column },
    { title: "Value", cell: (column) => textOf(row[column]) },
  ];
  return <Table label={name} columns={pair} rows={columns} />;
}

function Pages({ name }: { name: string }) {
  const [starts, setStarts] = useState<string[]>([]);
  const path = withQuery(`tables/${encodeURIComponent(name)}`, { limit: PAGE_SIZE, after: starts.at(-1) });
  const polled = usePolled<TablePage>(path, 5000);
  if (!polled.data) return <Pending polled={polled} />;
  const { columns, rows, next } = polled.data;
  if (starts.length === 0 && rows.length === 0) return <Empty title="No rows">The table is served, and empty.</Empty>;
  if (starts.length === 0 && rows.length === 1) return <OneRow name={name} columns={columns} row={rows[0]} />;
  const across = columns.map((title): Column<Values> => ({ title, cell: (row) => textOf(row[title]) }));
  return (
    <div class="unwrapped" aria-busy={polled.isStale}>
      <Table label={name} columns={across} rows={rows} />
      <footer class="pager">
        <span>Page {starts.length + 1}</span>
        <button type="button" disabled={starts.length === 0} onClick={() => setStarts(starts.slice(0, -1))}>
          Previous
        </button>
        <button
          type="button"
          disabled={!next || next === starts.at(-1)}
          onClick={() => next && setStarts([...starts, next])}
        >
          Next
        </button>
      </footer>
    </div>
  );
}

export function Tables({ given: { table = "etherStatsTable" } }: ViewProps) {
  const tables = usePolled<TableList>("tables", 60_000).data?.rows ?? [];
  const picker = (
    <select aria-label="Table" value={table} onChange={({ currentTarget }) => adjust({ table: currentTarget.value })}>
      {[...new Set(tables.map(({ module }) => module))].map((module) => (
        <optgroup key={module} label={module}>
          {tables
            .filter((each) => each.module === module)
            .map(({ name }) => (
              <option key={name}>{name}</option>
            ))}
        </optgroup>
      ))}
    </select>
  );
  return (
    <Card
      title={table}
      aside={
        <div class="tools">
          {picker}
          <CsvButton of={table} path={`tables/${encodeURIComponent(table)}`} query={{ limit: CSV_ROWS }} />
        </div>
      }
    >
      <p class="notice muted">{tables.find(({ name }) => name === table)?.description}</p>
      <Pages key={table} name={table} />
    </Card>
  );
}
