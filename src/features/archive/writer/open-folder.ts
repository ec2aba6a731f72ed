// Makes a folder ready for its one writer.
import { closeSync, openSync } from "node:fs";
import { rm } from "node:fs/promises";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { addon, errnoName } from "../../../capture/addon.ts";
import { makeFolder } from "../../../durable-files.ts";
import { Failure } from "../../../failure.ts";
import { JOURNAL, listJournal, namesIn } from "../store/journal-files.ts";
import { EMPTY_MANIFEST, MANIFEST, PARQUET_NAME, readManifest, writeManifest } from "../store/manifest.ts";
import { type Snapshot, takeSnapshot } from "../store/snapshot.ts";
import { TABLE_NAMES } from "../store/tables.ts";

/** The child of a probe that has just been killed holds the lock for a moment longer. */
const LOCK_ATTEMPTS = 20;
const LOCK_PAUSE_MS = 100;

export class FolderInUse extends Failure {}

async function takeLock(lock: number, folder: string, warn: (message: string) => void): Promise<void> {
  for (let attempt = 0; attempt < LOCK_ATTEMPTS; attempt++) {
    try {
      return addon().lockFile(lock);
    } catch (error) {
      if (errnoName(error) !== "EAGAIN") {
        return warn(`cannot lock the archive ${folder}; make sure that no other probe writes to it`);
      }
    }
    await sleep(LOCK_PAUSE_MS);
  }
  throw new FolderInUse(`another probe is writing to the archive ${folder} (stop it, or give another with --archive)`);
}

async function provideManifest(folder: string): Promise<void> {
  if (await readManifest(folder)) return;
  const names = await Promise.all(TABLE_NAMES.map((table) => namesIn(join(folder, table))));
  // With a new manifest, all of them would be swept away or counted twice.
  if (names.flat().some((name) => PARQUET_NAME.test(name)) || (await listJournal(folder)).length > 0) {
    throw new Failure(
      `${join(folder, MANIFEST)} is missing (restore it from a backup, or move the folder away to start afresh)`,
    );
  }
  await writeManifest(folder, EMPTY_MANIFEST);
}

/** The caller closes the lock. Throws a Failure, or the system's error. */
export async function openFolder(
  folder: string,
  warn: (message: string) => void,
): Promise<Snapshot & { lock: number }> {
  makeFolder(join(folder, JOURNAL), 0o700);
  const lock = openSync(join(folder, "writer.lock"), "a", 0o600);
  try {
    await takeLock(lock, folder, warn);
    await provideManifest(folder);
    for (const name of await namesIn(join(folder, JOURNAL))) {
      if (name.endsWith(".tsv.new")) await rm(join(folder, JOURNAL, name));
    }
    return { ...(await takeSnapshot(folder)), lock };
  } catch (error) {
    closeSync(lock);
    throw error;
  }
}
