// Every table of the MIBs, under the MIBs' own names.

import { Problem } from "../../engine/dataset/problem.ts";
import type { Served } from "../../engine/feature/feature-set.ts";
import type { View } from "../../snmp/access/view.ts";
import { isTimeMark, type ReadableTable, readableTables } from "../../snmp/smi/readable.ts";
import { type PageRequest, parseCursor, readTable } from "../../snmp/tree/read-table.ts";
import { formatOid, type Oid } from "../../snmp/wire/oid.ts";
import type { Parameters } from "./parameters.ts";

const MAX_ROWS = 1000;
const MAX_READS = 16;

function oidOf(given: Parameters, name: string): Oid | undefined {
  const text = given.text(name);
  const index = text === undefined ? undefined : parseCursor(text);
  if (text !== undefined && !index) throw new Problem(400, `${name}: give numbers with dots between them, such as 1.6`);
  return index;
}

export class Tables {
  readonly view: View;
  private readonly tables: ReadonlyMap<string, ReadableTable>;
  private reads = 0;

  constructor(private readonly served: Served) {
    this.tables = readableTables(served.context.mibs);
    this.view = served.context.policy.webView;
  }

  list() {
    return { rows: [...this.tables.values()].map(({ name, module, description }) => ({ name, module, description })) };
  }

  async page(name: string, given: Parameters) {
    const table = this.tables.get(name);
    if (!table) throw new Problem(404, "there is no such table (see /api/v1/tables)");
    const limit = given.wholeNumber("limit", 1, MAX_ROWS) ?? 100;
    const { rows, next } = await this.read(table, {
      limit,
      after: oidOf(given, "after"),
      under: oidOf(given, "under"),
    });
    const shown = table.columns.filter(({ oid }) => this.view.includes(oid));
    const fields = [...table.index.filter((field) => !isTimeMark(field)), ...shown];
    return {
      columns: [...new Set(fields.map((field) => field.name))],
      rows: rows.map(({ values }) => values),
      next: next ? formatOid(next) : null,
    };
  }

  private async read(table: ReadableTable, request: PageRequest) {
    if (this.reads >= MAX_READS)
      throw new Problem(503, `${MAX_READS} other tables are being read (try again in a moment)`);
    this.reads++;
    try {
      return await readTable(this.served.context, table, { ...request, view: this.view });
    } finally {
      this.reads--;
    }
  }
}
