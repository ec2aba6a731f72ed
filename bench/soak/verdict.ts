// The soak's figures, and what each must be. A figure that is NaN, or has no samples, is wrong.

export interface Figure {
  readonly what: string;
  readonly found: string;
  readonly wanted?: string;
  readonly isWrong?: boolean;
}

export function inDigits(number: number): string {
  return number.toLocaleString("en-US", { maximumFractionDigits: Math.abs(number) < 100 ? 1 : 0 });
}

export function between(what: string, found: number, least: number, most: number): Figure {
  const wanted = least === most ? inDigits(least) : `${inDigits(least)} to ${inDigits(most)}`;
  return { what, found: inDigits(found), wanted, isWrong: !(found >= least && found <= most) };
}

export function exactly(what: string, found: number, wanted: number): Figure {
  return between(what, found, wanted, wanted);
}

export function atLeast(what: string, found: number, least: number): Figure {
  return { ...between(what, found, least, Number.POSITIVE_INFINITY), wanted: `at least ${inDigits(least)}` };
}

export function atMost(what: string, found: number, most: number): Figure {
  return { ...between(what, found, 0, most), wanted: `at most ${inDigits(most)}` };
}

/** `overlap` is the most that may be in two parts. */
export function addsUp(what: string, parts: readonly number[], whole: number, overlap = 0): Figure {
  const sum = parts.reduce((total, part) => total + part, 0);
  const found = `${parts.map(inDigits).join(" + ")} = ${inDigits(sum)}`;
  return { ...between(what, sum, whole, whole + overlap), found };
}

/** The value that `share` of a quarter's samples do not exceed. Quarters count from 1, and NaN is no sample. */
export function inQuarter(samples: readonly number[], quarter: number, share = 0.5): number {
  const part = samples.slice(((quarter - 1) * samples.length) / 4, (quarter * samples.length) / 4);
  const sorted = part.filter((sample) => !Number.isNaN(sample)).sort((a, b) => a - b);
  return sorted[Math.ceil(share * sorted.length) - 1] ?? Number.NaN;
}

/** Holds the last quarter of the run against the second. In the first, the tables fill. */
export function flat(
  what: string,
  samples: readonly number[],
  mostAfter: (before: number) => number,
  share = 0.5,
): Figure {
  const [before, after] = [2, 4].map((quarter) => inQuarter(samples, quarter, share));
  const figure = atMost(`${what}: second quarter, last quarter`, after, mostAfter(before));
  return { ...figure, found: `${inDigits(before)}, ${inDigits(after)}` };
}

export function asMarkdown(figures: readonly Figure[]): string {
  const lines = figures.map(
    ({ what, found, wanted = "", isWrong }) => `| ${what} | ${isWrong ? `**${found}: wrong**` : found} | ${wanted} |`,
  );
  return ["| What | Found | Must be |", "|---|---|---|", ...lines].join("\n");
}
