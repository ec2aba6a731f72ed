// Which files count at one moment. A reader needs no lock: files never change, and one that has gone means "look again".
import { readFile } from "node:fs/promises";
import { join } from "node:path";
import { errorCode, Failure, reasonOf } from "../../../failure.ts";
import { type JournalFile, listJournal } from "./journal-files.ts";
import { type DataFile, digestOf, type Manifest, readManifest } from "./manifest.ts";

export interface Snapshot {
  readonly manifest: Manifest;
  /** What has not been converted yet, the oldest first. */
  readonly journal: readonly JournalFile[];
}

/** Throws a Failure. */
export async function takeSnapshot(folder: string): Promise<Snapshot> {
  // In this order, a journal file that is converted in between is found through the manifest.
  const journal = await listJournal(folder).catch((error) => {
    throw new Failure(`cannot read the archive in ${folder}: ${reasonOf(error)}`);
  });
  const manifest = await readManifest(folder);
  if (!manifest) throw new Failure(`there is no archive in ${folder}`);
  return { manifest, journal: journal.filter(({ number }) => number > manifest.converted) };
}

export function captureOf(reading: string): string {
  return reading.split(".")[0];
}

/** Without the files of a capture's broken-off reading, once a later reading of it has begun. */
export function countingFiles({ manifest, journal }: Snapshot): DataFile[] {
  const files = [...manifest.files, ...journal];
  const attemptOf = (reading: string): number => Number(reading.split(".")[1]);
  const latest = new Map<string, number>();
  for (const { reading } of files) {
    if (reading) latest.set(captureOf(reading), Math.max(attemptOf(reading), latest.get(captureOf(reading)) ?? 0));
  }
  return files.filter(({ reading }) => !reading || latest.get(captureOf(reading)) === attemptOf(reading));
}

/** Those that are missing, or are not as they were written. Throws if that cannot be told. */
export async function damagedAmong<File extends DataFile>(folder: string, files: readonly File[]): Promise<File[]> {
  const damaged: File[] = [];
  for (const file of files) {
    const contents = await readFile(join(folder, file.path)).catch((error) => {
      if (errorCode(error) !== "ENOENT" && errorCode(error) !== "EIO") throw error;
    });
    if (!contents || digestOf(contents) !== file.digest) damaged.push(file);
  }
  return damaged;
}

export function sumOf(files: readonly DataFile[], amount: "rows" | "octets"): number {
  return files.reduce((sum, file) => sum + file[amount], 0);
}

/** From the first row to just after the last. Undefined without files. */
export function extentOf(files: readonly DataFile[]): { fromUs: number; toUs: number } | undefined {
  if (files.length === 0) return undefined;
  return {
    fromUs: files.reduce((least, { firstUs }) => Math.min(least, firstUs), Number.POSITIVE_INFINITY),
    toUs: files.reduce((most, { lastUs }) => Math.max(most, lastUs), 0) + 1,
  };
}
