// Answers a query from the current folder, while the writer may be replacing its files.
import { Failure } from "../../../failure.ts";
import { printable } from "../../../log.ts";
import { csvText } from "../../../text/escapes.ts";
import type { Queries, Query } from "../query/answers.ts";
import { countingFiles, damagedAmong, takeSnapshot } from "../store/snapshot.ts";
import type { Database } from "./database.ts";
import { type Answerer, coverage, events, page, records, servers, sums } from "./list-queries.ts";
import { Reading } from "./reading.ts";
import { link, series, totals } from "./time-queries.ts";

const ATTEMPTS = 10;

const ANSWERERS: { readonly [Kind in keyof Queries]: Answerer<Kind> } = {
  coverage,
  records,
  page,
  sums,
  series,
  link,
  totals,
  servers,
  events,
};

export async function answerQuery<Kind extends keyof Queries>(
  database: Database,
  { kind, request }: Query<Kind>,
): Promise<Queries[Kind][1]> {
  const damaged: string[] = [];
  let files = countingFiles(await takeSnapshot("."));
  for (let attempt = 1; ; attempt++) {
    const reading = new Reading(
      database,
      files.filter(({ path }) => !damaged.includes(path)),
    );
    try {
      const answer = await ANSWERERS[kind](reading, request);
      const notes = [...answer.notes, ...damaged.map((path) => `${path} is damaged, and its rows are left out`)];
      return { ...answer, damaged, notes };
    } catch (error) {
      if (error instanceof Failure || attempt === ATTEMPTS) throw error;
      const stillCounting = async (): Promise<Set<string>> => {
        files = countingFiles(await takeSnapshot("."));
        return new Set(files.map(({ path }) => path));
      };
      const used = [...reading.used];
      const before = await stillCounting();
      if (used.some(({ path }) => !before.has(path))) continue;
      const unreadable = await damagedAmong(".", used);
      if (unreadable.length === 0) throw error;
      // The writer lets a file go before it deletes it, so one that still counts has not been merged away.
      const after = await stillCounting();
      damaged.push(...unreadable.map(({ path }) => path).filter((path) => after.has(path)));
    }
  }
}

function csvLine(cells: readonly unknown[]): string {
  const texts = cells.map((cell) => (typeof cell === "string" ? csvText(printable(cell)) : String(cell ?? "")));
  return `${texts.join(",")}\r\n`;
}

/** A series has a column for each key of its stack. */
export function answerAsCsv(answer: Queries[keyof Queries][1]): string {
  const keys = "keys" in answer ? answer.keys : [];
  const rows: readonly object[] = answer.rows;
  const names = Object.keys(rows[0] ?? {}).flatMap((name) =>
    name === "stack" ? keys.map(({ key }) => String(key ?? "(none)")) : name,
  );
  const cellsOf = (row: object): unknown[] =>
    Object.entries(row).flatMap(([name, cell]) => (name === "stack" ? (cell ?? keys.map(() => null)) : cell));
  return rows.length === 0 ? "" : [names, ...rows.map(cellsOf)].map(csvLine).join("");
}
