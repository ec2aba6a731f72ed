import type { Work } from "../clock/slices.ts";
import { roughSum } from "./ranking.ts";
import type { Row, TableReader } from "./table-reader.ts";
import { scanTopK } from "./top-k.ts";

const HALF_LIFE_MS = 300_000;
/**
 * Hysteresis for the rows chosen last time. Each newly chosen row starts new series on the metrics server, so rows that
 * are about equally busy must not alternate.
 */
const HYSTERESIS = 1.25;

/** What is kept of each row from one choice to the next. */
enum Noted {
  Serial,
  Total,
  /** The total with exponential decay applied. */
  Recent,
  Count,
}

interface Candidate {
  readonly row: Row;
  readonly score: number;
  readonly total: number;
}

function byRank(a: Candidate, b: Candidate): number {
  return b.score - a.score || b.total - a.total || a.row.serial - b.row.serial;
}

/**
 * Repeatedly chooses the rows of a table with the most recent traffic, by exponentially decayed counts.
 *
 * Neither mode of Ranking fits: by whole counts, a probe that has run for months would never show today's top talker,
 * and by growth since a mark the choice would change at every sample.
 */
export class Busiest {
  private notes = new Float64Array(0);
  private chosen = new Set<number>();
  private chosenAt = 0;

  /** Rows are ranked by the sum of `counters`. */
  constructor(
    private readonly table: TableReader,
    private readonly counters: readonly number[],
  ) {}

  /** Copies of the rows, busiest first. `now` is in milliseconds. Calls must not overlap. */
  *choose(count: number, now: number): Work<Row[]> {
    if (count === 0) return [];
    const { table } = this;
    const { extent } = table;
    const kept = 0.5 ** ((now - this.chosenAt) / HALF_LIFE_MS);
    const row = table.newRow();
    this.makeRoom(extent);
    const best = yield* scanTopK(extent, count, byRank, (number, cutoff) => {
      const at = number * Noted.Count;
      this.notes[at + Noted.Recent] *= kept;
      // Most rows of a large table are idle, and reading their low words costs far less than a copy.
      if (cutoff && this.looksIdle(number) && this.isBehind(at, cutoff)) return undefined;
      if (!table.read(number, row)) return undefined;
      this.note(at, row);
      if (cutoff && this.isBehind(at, cutoff)) return undefined;
      return { row: row.copy(), score: this.scoreAt(at), total: this.notes[at + Noted.Total] };
    });
    const rows = best.map((each) => each.row);
    this.chosen = new Set(rows.map(({ serial }) => serial));
    this.chosenAt = now;
    return rows;
  }

  /** A new row with exactly the total of the one that it replaced looks idle too, until it counts another frame. */
  private looksIdle(number: number): boolean {
    let low = 0;
    for (const counter of this.counters) low += this.table.peek(number, counter);
    return low >>> 0 === this.notes[number * Noted.Count + Noted.Total] >>> 0;
  }

  private note(at: number, row: Row): void {
    const { notes } = this;
    const total = roughSum(row, this.counters);
    if (notes[at + Noted.Serial] === row.serial) notes[at + Noted.Recent] += total - notes[at + Noted.Total];
    else notes[at + Noted.Recent] = total;
    notes[at + Noted.Serial] = row.serial;
    notes[at + Noted.Total] = total;
  }

  private scoreAt(at: number): number {
    return this.notes[at + Noted.Recent] * (this.chosen.has(this.notes[at + Noted.Serial]) ? HYSTERESIS : 1);
  }

  private isBehind(at: number, { score, total, row }: Candidate): boolean {
    const { notes } = this;
    return (score - this.scoreAt(at) || total - notes[at + Noted.Total] || notes[at + Noted.Serial] - row.serial) > 0;
  }

  private makeRoom(rows: number): void {
    if (this.notes.length >= rows * Noted.Count) return;
    const larger = new Float64Array(Math.min(2 * rows, this.table.limit) * Noted.Count);
    larger.set(this.notes);
    this.notes = larger;
  }
}
