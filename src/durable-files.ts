// Files that are whole after a crash or a power cut.
import { existsSync, mkdirSync } from "node:fs";
import { type FileHandle, open, rename, rm } from "node:fs/promises";
import { dirname } from "node:path";
import { errorCode } from "./failure.ts";

/** The disk takes nothing new for now, which is no reason not to count. */
export function isDiskFault(error: unknown): boolean {
  return ["EROFS", "ENOSPC", "EDQUOT"].includes(errorCode(error) ?? "");
}

/** Node's recursive mkdir reports a read-only or full disk as ENOENT. */
export function makeFolder(path: string, mode: number): void {
  if (!existsSync(dirname(path))) makeFolder(dirname(path), mode);
  try {
    mkdirSync(path, mode);
  } catch (error) {
    if (errorCode(error) !== "EEXIST") throw error;
  }
}

async function flushed(file: FileHandle, change?: () => Promise<void>): Promise<void> {
  try {
    await change?.();
    await file.sync();
  } finally {
    await file.close();
  }
}

/** Settles when a file's contents, or a folder's names, are on the disk. */
export async function syncPath(path: string): Promise<void> {
  await flushed(await open(path, "r"));
}

/** The file is then the old one or the new one, and for its owner alone. Calls for one path must not overlap. */
export async function replaceFile(path: string, contents: string | Uint8Array): Promise<void> {
  const draft = `${path}.new`;
  const file = await open(draft, "w", 0o600);
  try {
    await flushed(file, () => file.writeFile(contents));
  } catch (error) {
    // Half a draft would hold on to the last blocks of a full disk.
    await rm(draft, { force: true }).catch(() => {});
    throw error;
  }
  await rename(draft, path);
  await syncPath(dirname(path));
}
