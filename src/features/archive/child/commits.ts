// Changes the archive in steps that are whole or not at all: drafts are written, and then one manifest takes them in.
import { mkdir, readFile, rename, rm } from "node:fs/promises";
import { syncPath } from "../../../durable-files.ts";
import { listJournal, namesIn } from "../store/journal-files.ts";
import { type DataFile, digestOf, type Manifest, PARQUET_NAME, writeManifest } from "../store/manifest.ts";
import { TABLE_NAMES, TABLES, type TableName } from "../store/tables.ts";
import type { Database } from "./database.ts";

/** Outside the tables' folders, so that no pattern of a user's own query matches half a file. */
export const DRAFTS = "drafts";

export type Marks = Pick<DataFile, "reading" | "hasMinutes">;

export class Commits {
  private drafts: (readonly [draft: string, file: DataFile])[] = [];

  constructor(
    private readonly database: Database,
    public manifest: Manifest,
  ) {}

  /** Deletes what a crash has left: drafts, and files that the manifest has not taken in or has let go. */
  async sweep(): Promise<void> {
    await rm(DRAFTS, { recursive: true, force: true });
    const listed = new Set(this.manifest.files.map(({ path }) => path));
    for (const table of TABLE_NAMES) {
      for (const name of await namesIn(table)) {
        if (PARQUET_NAME.test(name) && !listed.has(`${table}/${name}`)) await rm(`${table}/${name}`);
      }
    }
    for (const { number, path } of await listJournal(".")) if (number <= this.manifest.converted) await rm(path);
  }

  /** Writes the rows of a statement as a file for the next commit, unless there are none. */
  async draft(table: TableName, select: string, { reading, hasMinutes }: Marks): Promise<void> {
    const number = this.manifest.nextFile + this.drafts.length;
    const draft = `${DRAFTS}/${number}.parquet`;
    await mkdir(DRAFTS, { recursive: true });
    await this.database.rows(`COPY (${select}) TO '${draft}' (FORMAT parquet, COMPRESSION zstd, PARQUET_VERSION V2)`);
    const { time } = TABLES[table];
    const [extent] = await this.database.rows<Pick<DataFile, "firstUs" | "lastUs" | "rows">>(
      `SELECT epoch_us(min("${time}")) AS firstUs, epoch_us(max("${time}")) AS lastUs, count(*) AS "rows" FROM '${draft}'`,
    );
    if (extent.rows === 0) return rm(draft);
    await syncPath(draft);
    const contents = await readFile(draft);
    const path = `${table}/${new Date(extent.firstUs / 1000).toISOString().slice(0, 10)}-${number}.parquet`;
    const file = { table, path, ...extent, octets: contents.length, digest: digestOf(contents), reading, hasMinutes };
    this.drafts.push([draft, file]);
  }

  /** Puts the drafts in the place of `replaced`, which are deleted. */
  async commit(replaced: readonly DataFile[], changes: Partial<Manifest> = {}): Promise<void> {
    const { drafts } = this;
    this.drafts = [];
    for (const [draft, { table, path }] of drafts) {
      if (await mkdir(table, { recursive: true })) await syncPath(".");
      await rename(draft, path);
    }
    for (const table of new Set(drafts.map(([, file]) => file.table))) await syncPath(table);
    const gone = new Set(replaced.map(({ path }) => path));
    const { files, nextFile, ...rest } = { ...this.manifest, ...changes };
    const kept = files.filter(({ path }) => !gone.has(path));
    const manifest = {
      ...rest,
      nextFile: nextFile + drafts.length,
      files: [...kept, ...drafts.map(([, file]) => file)],
    };
    await writeManifest(".", manifest);
    this.manifest = manifest;
    for (const path of gone) await rm(path, { force: true });
  }
}
