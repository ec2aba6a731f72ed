import { MS_PER_TICK, toTicks } from "../../clock/clock.ts";
import type { RowSource } from "./row-sources.ts";

/** When sysUpTime first wraps. */
export const WRAP_MS = 2 ** 32 * MS_PER_TICK;

/** A time as a TimeStamp, which becomes 0 once sysUpTime has wrapped. */
export function stampOf(time: number, now: number): number {
  return Math.floor(time / WRAP_MS) < Math.floor(now / WRAP_MS) ? 0 : toTicks(time);
}

/**
 * Puts a TimeFilter (RFC 4502) in front of an index. `rowsSince` gives the rows that have changed at or after a mark.
 * A walk stays with the mark that it started with, so it makes one pass.
 */
export function timeFiltered<Row>(rowsSince: (mark: number) => RowSource<Row>): RowSource<Row> {
  return {
    get: ([mark = 0, ...rest], query) => rowsSince(mark).get(rest, query),
    next([mark = 0, ...rest], query) {
      const found = rowsSince(mark).next(rest, query);
      return found && { index: [mark, ...found.index], row: found.row };
    },
    walk([mark = 0, ...rest], index, query, visit) {
      index.push(mark);
      rowsSince(mark).walk?.(rest, index, query, visit);
    },
  };
}
