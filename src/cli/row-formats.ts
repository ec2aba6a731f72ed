// Rows as text, JSON or CSV. Their contents come from an agent, and must stay text wherever they are opened.

import { printable } from "../log.ts";
import type { NamedValues } from "../manager/tables.ts";
import type { Readable } from "../snmp/smi/readable.ts";
import { csvText, jsonText } from "../text/escapes.ts";
import type { ClientRun } from "./client-run.ts";

const CHUNK_SIZE = 16_384;
const GAP = "  ";
const NUMBER = /^-?\d+$/;

export interface FormatFlags {
  readonly json?: boolean;
  readonly csv?: boolean;
}

interface Listing {
  readonly names: readonly string[];
  /** Shorter names, for text. */
  readonly headings?: readonly string[];
  readonly rows: AsyncIterable<NamedValues> | Iterable<NamedValues>;
  /** What text says if there are no rows. */
  readonly empty: string;
}

function cellText(value: Readable | undefined): string {
  return printable(typeof value === "object" ? value.join(" ") : String(value ?? ""));
}

export function csvCell(value: Readable | undefined): string {
  const text = cellText(value);
  return NUMBER.test(text) ? text : csvText(text);
}

async function* csvPieces({ names, rows }: Listing): AsyncGenerator<string> {
  yield `${names.join(",")}\r\n`;
  for await (const row of rows) yield `${names.map((name) => csvCell(row[name])).join(",")}\r\n`;
}

async function* jsonPieces({ names, rows }: Listing): AsyncGenerator<string> {
  let before = "[\n";
  for await (const row of rows) {
    yield `${before}  ${jsonText(Object.fromEntries(names.map((name) => [name, row[name] ?? null])))}`;
    before = ",\n";
  }
  yield before === ",\n" ? "\n]\n" : "[]\n";
}

/** A line for each row; or, where that is wider than `width`, a paragraph for each. */
async function* textPieces({ names, headings = names, rows, empty }: Listing, width: number): AsyncGenerator<string> {
  const lines: string[][] = [];
  for await (const row of rows) lines.push(names.map((name) => cellText(row[name]) || "-"));
  if (lines.length === 0) return yield `${printable(empty)}\n`;
  const widths = headings.map((heading, at) =>
    lines.reduce((most, line) => Math.max(most, line[at].length), heading.length),
  );
  if (widths.reduce((sum, each) => sum + GAP.length + each) > width) {
    const longest = Math.max(...headings.map(({ length }) => length));
    for (const [place, line] of lines.entries()) {
      const paragraph = line.map((text, at) => `${headings[at].padEnd(longest)}${GAP}${text}\n`).join("");
      yield place > 0 ? `\n${paragraph}` : paragraph;
    }
    return;
  }
  const areNumbers = names.map((_, at) => lines.every((line) => line[at] === "-" || NUMBER.test(line[at])));
  for (const line of [headings, ...lines]) {
    const cells = line.map((text, at) => (areNumbers[at] ? text.padStart(widths[at]) : text.padEnd(widths[at])));
    yield `${cells.join(GAP).trimEnd()}\n`;
  }
}

/** JSON and CSV are written as the rows come. With `inParagraphs`, text has a line for each value. */
export async function printListing(
  run: ClientRun,
  listing: Listing,
  flags: FormatFlags,
  inParagraphs = false,
): Promise<void> {
  const width = inParagraphs ? 0 : process.stdout.columns || Number.POSITIVE_INFINITY;
  let chunk = "";
  for await (const piece of flags.json
    ? jsonPieces(listing)
    : flags.csv
      ? csvPieces(listing)
      : textPieces(listing, width)) {
    chunk += piece;
    if (chunk.length < CHUNK_SIZE) continue;
    await run.write(chunk);
    if (run.stop.aborted) return;
    chunk = "";
  }
  await run.write(chunk);
}
