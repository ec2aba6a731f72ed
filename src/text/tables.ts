// Lays out the tables of `report` and `top`.
import { printable } from "../log.ts";

export type Cell = string | number | bigint;

/** The first rows of a table. */
export interface Ranking<Entry> {
  readonly count: number;
  /** Rows that were evicted at the row limit. If there are any, the counts of the rest may be too low. */
  readonly evicted: number;
  readonly top: readonly Entry[];
}

export function count(value: number | bigint): string {
  return value.toLocaleString("en-US");
}

export function frames(number: number): string {
  return `${count(number)} frame${number === 1 ? "" : "s"}`;
}

export function bitRate(bitsPerSecond: number): string {
  const step = Math.min(Math.floor(Math.log10(Math.max(bitsPerSecond, 1)) / 3), 4);
  return `${(bitsPerSecond / 1000 ** step).toFixed(1)} ${["", "k", "M", "G", "T"][step]}bit/s`;
}

export function share(part: number, whole: number): string {
  return `${(whole > 0 ? (100 * part) / whole : 0).toFixed(1)}%`;
}

/** The first `labels` columns are aligned left, and the others right. Control characters are spelled out. */
export function columns(rows: readonly (readonly Cell[])[], labels: number): string[] {
  const texts = rows.map((row) => row.map((cell) => (typeof cell === "string" ? printable(cell) : count(cell))));
  const widths: number[] = [];
  for (const row of texts) for (const [i, text] of row.entries()) widths[i] = Math.max(widths[i] ?? 0, text.length);
  return texts.map((row) =>
    `  ${row.map((text, i) => (i < labels ? text.padEnd(widths[i]) : text.padStart(widths[i]))).join("  ")}`.trimEnd(),
  );
}

export function ranking<Entry>(
  title: string,
  table: Ranking<Entry>,
  header: string[],
  cells: (entry: Entry) => Cell[],
  remark: (entry: Entry) => string = () => "",
): string[] {
  if (table.top.length === 0) return [`${title}: ${table.count === 0 ? "none" : count(table.count)}`];
  const rows = table.top.map(cells);
  const labels = rows[0].findIndex((cell) => typeof cell !== "string");
  const caveat = `  ${count(table.evicted)} more were evicted at the row limit, so some counts may be too low`;
  return [
    `${title} (${count(rows.length)} of ${count(table.count)})`,
    ...columns([header, ...rows], labels).map((line, i) =>
      `${line}  ${i > 0 ? remark(table.top[i - 1]) : ""}`.trimEnd(),
    ),
    ...(table.evicted > 0 ? [caveat] : []),
  ];
}
