// Which small files are to become one.
import type { DataFile } from "../store/manifest.ts";
import { sumOf } from "../store/snapshot.ts";
import { DAY_US, floorTo, TABLES } from "../store/tables.ts";

/** A file is rolled up as a whole, so this bounds the memory for that, and how much detail goes at once. */
const LARGEST_ROWS = 500_000;
const FILES_IN_SIZE = 32;
/** So many may gather in a period that is still being written. */
const SMALL_FILES = 12;

/** Hours stay apart by day while they have minutes, so that a day's minutes can go by themselves. */
export function periodOf({ table, firstUs, hasMinutes }: DataFile): number {
  return floorTo(firstUs, hasMinutes ? DAY_US : TABLES[table].periodUs);
}

/** Only files of one group can be merged. */
export function groupsOf<File extends DataFile>(files: readonly File[], keyOf: (file: File) => unknown[]): File[][] {
  const groups = new Map<string, File[]>();
  for (const file of files) {
    const key = [file.table, file.reading, ...keyOf(file)].join();
    groups.get(key)?.push(file) ?? groups.set(key, [file]);
  }
  return [...groups.values()];
}

/** In the order of their times. Undefined if none need it. */
export function nextMerge(files: readonly DataFile[], sizeLimit: number): DataFile[] | undefined {
  const fullness = (some: readonly DataFile[]): number =>
    Math.max(sumOf(some, "rows") / LARGEST_ROWS, (sumOf(some, "octets") * FILES_IN_SIZE) / sizeLimit);
  const small = files.filter((file) => fullness([file]) <= 1 / 2);
  // The manifest lists files as they were written, and a clock may have been set back.
  const lastWritten = new Map(files.map((file) => [file.table, periodOf(file)]));
  for (const group of groupsOf(small, (file) => [periodOf(file), file.hasMinutes])) {
    const isOpen = lastWritten.get(group[0].table) === periodOf(group[0]);
    if (group.length < (isOpen ? SMALL_FILES : 2)) continue;
    group.sort((a, b) => a.firstUs - b.firstUs);
    return group.filter((_, at) => fullness(group.slice(0, at + 1)) <= 1);
  }
  return undefined;
}
