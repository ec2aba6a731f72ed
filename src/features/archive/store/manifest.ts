// manifest.json lists the Parquet files that count. Replacing it is the only way in which the archive changes.
import { createHash } from "node:crypto";
import { readFile } from "node:fs/promises";
import { join } from "node:path";
import { replaceFile } from "../../../durable-files.ts";
import { errorCode, Failure, reasonOf } from "../../../failure.ts";
import { TABLE_NAMES, type TableName } from "./tables.ts";

export const FORMAT = 1;
export const MANIFEST = "manifest.json";
export const PARQUET_NAME = /^\d{4}-\d\d-\d\d-\d+\.parquet$/;

/** A Parquet file or a journal file. */
export interface DataFile {
  readonly table: TableName;
  /** From the archive's folder. */
  readonly path: string;
  /** The times of its earliest and its latest row, in microseconds since 1970. */
  readonly firstUs: number;
  readonly lastUs: number;
  readonly rows: number;
  readonly octets: number;
  readonly digest: string;
  /** For the rows of a capture file that has not been read to its end: `CAPTURE.ATTEMPT`. */
  readonly reading?: string;
  /** For a file of `hours`: whether `minutes` has the same traffic. */
  readonly hasMinutes?: boolean;
}

export interface Manifest {
  readonly format: number;
  /** The journal files up to this number are in `files`, and no longer count. */
  readonly converted: number;
  /** For the name of the next Parquet file. */
  readonly nextFile: number;
  readonly files: readonly DataFile[];
  /** By a capture file's identity: the time up to which it has been archived. The newest is last. */
  readonly captures: readonly (readonly [capture: string, untilUs: number])[];
}

export const EMPTY_MANIFEST: Manifest = { format: FORMAT, converted: 0, nextFile: 1, files: [], captures: [] };

export function digestOf(contents: Uint8Array): string {
  return createHash("sha1").update(contents).digest("hex").slice(0, 16);
}

function isSoundFile(file: DataFile | null): boolean {
  if (!file || !TABLE_NAMES.includes(file.table) || typeof file.path !== "string") return false;
  const { table, path, firstUs, lastUs, rows, octets } = file;
  const isInItsFolder = path.startsWith(`${table}/`) && PARQUET_NAME.test(path.slice(table.length + 1));
  return (
    isInItsFolder && typeof (file.reading ?? "") === "string" && [firstUs, lastUs, rows, octets].every(Number.isFinite)
  );
}

/** Throws a Failure. */
export function parseManifest(text: string, path: string): Manifest {
  const damaged = new Failure(`${path} is damaged (restore it from a backup, or move the folder away to start afresh)`);
  let manifest: Manifest | null;
  try {
    manifest = JSON.parse(text);
  } catch {
    throw damaged;
  }
  if (!manifest || !Number.isInteger(manifest.format)) throw damaged;
  const { format, converted, nextFile, files, captures } = manifest;
  if (format > FORMAT) throw new Failure(`${path} has format ${format}, which needs a later release of rmon-probe`);
  const hasLists = Array.isArray(files) && Array.isArray(captures) && captures.every(Array.isArray);
  if (!hasLists || !files.every(isSoundFile) || ![converted, nextFile].every(Number.isSafeInteger)) throw damaged;
  return manifest;
}

/** Undefined if the folder has none. Throws a Failure. */
export async function readManifest(folder: string): Promise<Manifest | undefined> {
  const path = join(folder, MANIFEST);
  const text = await readFile(path, "utf8").catch((error) => {
    if (errorCode(error) !== "ENOENT") throw new Failure(`cannot read ${path}: ${reasonOf(error)}`);
  });
  return text === undefined ? undefined : parseManifest(text, path);
}

export function writeManifest(folder: string, manifest: Manifest): Promise<void> {
  return replaceFile(join(folder, MANIFEST), `${JSON.stringify(manifest)}\n`);
}
