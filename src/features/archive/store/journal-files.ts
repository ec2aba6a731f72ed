// The journal holds the newest rows as tab-separated text, until they are converted to Parquet. Each file is written
// once, and its name says all that the manifest would: NUMBER-TABLE-FIRST-LAST-ROWS-OCTETS-DIGEST[-READING].tsv
import { readdir } from "node:fs/promises";
import { join } from "node:path";
import { errorCode } from "../../../failure.ts";
import type { DataFile } from "./manifest.ts";
import { JOURNAL_TABLES } from "./tables.ts";

export const JOURNAL = "journal";

const NAME = /^(\d{12})-([a-z]+)-(\d+)-(\d+)-(\d+)-(\d+)-([\da-f]+)(?:-([\da-f]+\.\d+))?\.tsv$/;

export interface JournalFile extends DataFile {
  readonly number: number;
}

export function journalFile(file: Omit<JournalFile, "path">): JournalFile {
  const { number, table, firstUs, lastUs, rows, octets, digest, reading } = file;
  const parts = [String(number).padStart(12, "0"), table, firstUs, lastUs, rows, octets, digest, reading ?? []];
  return { ...file, path: `${JOURNAL}/${parts.flat().join("-")}.tsv` };
}

export function parseJournalName(name: string): JournalFile | undefined {
  const [, number, tableName, ...rest] = NAME.exec(name) ?? [];
  const table = JOURNAL_TABLES.find((each) => each === tableName);
  if (!table) return undefined;
  const [firstUs, lastUs, rows, octets] = rest.map(Number);
  const [digest, reading] = rest.slice(4);
  return { number: Number(number), table, path: `${JOURNAL}/${name}`, firstUs, lastUs, rows, octets, digest, reading };
}

/** Empty for a folder that is not there. */
export function namesIn(folder: string): Promise<string[]> {
  return readdir(folder).catch((error) => {
    if (errorCode(error) === "ENOENT") return [];
    throw error;
  });
}

/** The oldest first. */
export async function listJournal(folder: string): Promise<JournalFile[]> {
  const names = await namesIn(join(folder, JOURNAL));
  return names.sort().flatMap((name) => parseJournalName(name) ?? []);
}
