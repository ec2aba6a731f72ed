// DuckDB, with nothing in it: all data is in the files. Paths are relative, since the folder's own may look like a glob.
import { availableParallelism } from "node:os";
import type * as DuckDb from "@duckdb/node-api";
import type { DataFile } from "../store/manifest.ts";
import { TABLES, type TableName } from "../store/tables.ts";

const MOST_THREADS = 4;
const LONGEST_LINE = 16_384;

type Bound = string | number | readonly string[];

export class Database {
  private readonly values = new Map<string, Bound>();

  /** DuckDB can touch no file outside the current folder and `scratch`. */
  static async open(duckdb: typeof DuckDb, scratch: string): Promise<Database> {
    const instance = await duckdb.DuckDBInstance.create(":memory:", {
      threads: String(Math.min(availableParallelism(), MOST_THREADS)),
      memory_limit: "384MiB",
      temp_directory: scratch,
      max_temp_directory_size: "2GiB",
      autoinstall_known_extensions: "false",
      autoload_known_extensions: "false",
      // The kernel caches the files already.
      enable_external_file_cache: "false",
    });
    const connection = await instance.connect();
    await connection.run("SET allowed_directories = $1", [duckdb.listValue([process.cwd()])]);
    await connection.run("SET enable_external_access = false; SET lock_configuration = true");
    return new Database(duckdb, connection);
  }

  private constructor(
    private readonly duckdb: typeof DuckDb,
    private readonly connection: DuckDb.DuckDBConnection,
  ) {}

  /** Returns what stands for the value in SQL. No value gets into a statement in any other way. */
  bind(value: Bound): string {
    const name = `p${this.values.size}`;
    this.values.set(name, value);
    return `$${name}`;
  }

  bindTime(microseconds: number): string {
    return `make_timestamp(${this.bind(microseconds)}::BIGINT)`;
  }

  /** Between jobs. */
  forgetValues(): void {
    this.values.clear();
  }

  /** All whole numbers become numbers, which are exact up to nine petabytes. */
  async rows<Row>(sql: string): Promise<Row[]> {
    const { listValue, LIST, VARCHAR } = this.duckdb;
    const values: Record<string, DuckDb.DuckDBValue> = {};
    const types: Record<string, DuckDb.DuckDBType> = {};
    for (const [, name] of sql.matchAll(/\$(p\d+)/g)) {
      const value = this.values.get(name) ?? null;
      const isList = typeof value === "object" && value !== null;
      values[name] = isList ? listValue(value) : value;
      if (isList) types[name] = LIST(VARCHAR);
    }
    const result = await this.connection.runAndReadAll(sql, values, types);
    const names = result.columnNames();
    const rows: Row[] = [];
    for (const cells of result.getRows()) {
      const row = Object.create(Object.prototype);
      for (const [at, cell] of cells.entries()) row[names[at]] = typeof cell === "bigint" ? Number(cell) : cell;
      rows.push(row);
    }
    return rows;
  }

  /** The rows of those files that belong to the table, for a FROM clause. */
  relation(table: TableName, files: readonly DataFile[]): string {
    const columns = Object.entries(TABLES[table].columns);
    const pathsOf = (suffix: string): string[] =>
      files.filter((file) => file.table === table && file.path.endsWith(suffix)).map(({ path }) => path);
    const [parquet, journal] = [pathsOf(".parquet"), pathsOf(".tsv")];
    const parts: string[] = [];
    if (parquet.length > 0) {
      parts.push(`SELECT ${columns.map(([name]) => `"${name}"`)} FROM read_parquet(${this.bind(parquet)})`);
    }
    if (journal.length > 0) {
      const types = columns.map(([name, type]) => `"${name}": '${type === "TIMESTAMP" ? "BIGINT" : type}'`);
      const cells = columns.map(([name, type]) =>
        type === "TIMESTAMP" ? `make_timestamp("${name}") "${name}"` : `"${name}"`,
      );
      parts.push(
        `SELECT ${cells} FROM read_csv(${this.bind(journal)}, columns = {${types}}, auto_detect = false, header = false,
          delim = '\t', quote = '', escape = '', max_line_size = ${LONGEST_LINE}, buffer_size = ${64 * LONGEST_LINE})`,
      );
    }
    if (parts.length === 0)
      parts.push(`SELECT ${columns.map(([name, type]) => `NULL::${type} "${name}"`)} WHERE false`);
    return `(${parts.join(" UNION ALL ")})`;
  }
}

/** A timestamp as RFC 3339, in SQL. */
export function timeText(column: string): string {
  return `strftime("${column}", '%Y-%m-%dT%H:%M:%S.%fZ')`;
}

/** The start of the step that a time is in, in microseconds, in SQL. */
export function stepOf(column: string, stepUs: number): string {
  return `(epoch_us("${column}") // ${stepUs} * ${stepUs})`;
}
