// What the archive may hold, and which files have to go for that.
import type { DataFile } from "./manifest.ts";
import { extentOf, sumOf } from "./snapshot.ts";
import { type TableName, WEEK_US } from "./tables.ts";

const MIB = 2 ** 20;
/** Left free for others, or a twentieth of a small disk. */
const DISK_RESERVE = 1024 * MIB;
/** A full disk does not shrink the archive below this, which would gain it little. */
const LEAST_FOR_DISK = 32 * MIB;
/** The share of the size that the minutes may keep from the records. The hours, link and events have as much. */
const LEVEL_SHARE = 1 / 4;

export interface Limits {
  readonly octets: number;
  readonly recordsUs: number;
  readonly minutesUs: number;
  /** Also for the link's totals and the events. */
  readonly hoursUs: number;
}

/** The part of the size that is set aside for the journal. */
export function journalRoom(octets: number): number {
  return Math.min(octets / 4, 128 * MIB);
}

/** The size that the disk allows. `used` is what the archive takes now. */
export function sizeOnDisk(wanted: number, used: number, disk: { free: number; total: number }): number {
  const room = used + disk.free;
  const allowed = Math.max(room - Math.min(DISK_RESERVE, disk.total / 20), room / 2, LEAST_FOR_DISK);
  return Math.floor(Math.min(wanted, allowed));
}

/**
 * The time before which rows are older than `ageUs`. Ages are counted back from the newest row, not from the clock, and
 * a gap of over a week counts as nothing. So neither a clock that jumps by years nor an old capture ages anything.
 */
export function ageBorder(files: readonly DataFile[], ageUs: number): number {
  let border = extentOf(files)?.toUs ?? 0;
  let left = ageUs;
  for (const { firstUs, lastUs } of files.toSorted((a, b) => b.lastUs - a.lastUs)) {
    if (border - lastUs > WEEK_US) border = lastUs;
    if (border - firstUs >= left) break;
    left -= Math.max(border - firstUs, 0);
    border = Math.min(border, firstUs);
  }
  return border - left;
}

/** The file that has to go next, if any. Records go into the roll-ups, and all else is deleted. */
export function nextToGo(files: readonly DataFile[], limits: Limits): DataFile | undefined {
  const level = (...tables: TableName[]): DataFile[] =>
    files.filter(({ table }) => tables.includes(table)).sort((a, b) => a.lastUs - b.lastUs);
  const [records, minutes, hours] = [level("flows"), level("minutes"), level("hours", "link", "events")];
  const expired = ([oldest]: DataFile[], ageUs: number): DataFile | undefined =>
    oldest && oldest.lastUs < ageBorder(files, ageUs) ? oldest : undefined;
  const tooOld =
    expired(records, limits.recordsUs) ?? expired(minutes, limits.minutesUs) ?? expired(hours, limits.hoursUs);
  const room = limits.octets - journalRoom(limits.octets);
  if (tooOld || sumOf(files, "octets") <= room) return tooOld;
  return ([minutes, hours].find((each) => sumOf(each, "octets") > LEVEL_SHARE * room) ?? records)[0];
}
