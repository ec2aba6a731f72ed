// The soak's figures, and what each must be.
import { median } from "../statistics.ts";
import type { Use } from "./watched-probe.ts";

export interface Figure {
  readonly what: string;
  readonly found: string;
  readonly wanted?: string;
  readonly isWrong?: boolean;
}

/** How far the median may rise. Garbage comes and goes, and so do the sockets of traps and pollers. */
const SLACK: Readonly<Record<keyof Use, (before: number) => number>> = {
  megabytes: (before) => before / 10,
  threads: () => 0,
  descriptors: () => 2,
};

export function inDigits(number: number): string {
  return Math.round(number).toLocaleString("en-US");
}

export function exactly(what: string, found: number, wanted: number): Figure {
  return { what, found: inDigits(found), wanted: inDigits(wanted), isWrong: found !== wanted };
}

/** Holds the last quarter of the run against the second. In the first, the tables fill. */
export function flat(what: string, samples: readonly Use[], key: keyof Use): Figure {
  const [before, after] = [1, 3].map((quarter) =>
    median(samples.slice((quarter * samples.length) / 4, ((quarter + 1) * samples.length) / 4).map((use) => use[key])),
  );
  const most = before + SLACK[key](before);
  return {
    what: `${what}: second quarter, last quarter`,
    found: `${inDigits(before)}, ${inDigits(after)}`,
    wanted: `at most ${inDigits(most)}`,
    isWrong: !(after <= most),
  };
}

export function asMarkdown(figures: readonly Figure[]): string {
  const lines = figures.map(
    ({ what, found, wanted = "", isWrong }) => `| ${what} | ${isWrong ? `**${found}: wrong**` : found} | ${wanted} |`,
  );
  return ["| What | Found | Must be |", "|---|---|---|", ...lines].join("\n");
}
