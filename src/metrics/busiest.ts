import type { Work } from "../clock/slices.ts";
import type { Row, TableReader } from "../memory/table-reader.ts";

const HALF_LIFE_MS = 300_000;
/** Each change of the choice starts new series on the server, so rows that are about as busy must not take turns. */
const HEAD_START = 1.25;
const ROWS_PER_STEP = 256;

interface Candidate {
  readonly row: Row;
  readonly score: number;
  readonly total: number;
}

function byRank(a: Candidate, b: Candidate): number {
  return b.score - a.score || b.total - a.total || a.row.serial - b.row.serial;
}

/**
 * Chooses, again and again, the rows of a table that have been busiest of late.
 *
 * A Ranking fits neither way: by whole counts, a probe that has run for months would never show today's talker, and
 * by growth since a mark the choice would change at every sample. Here older traffic fades instead.
 */
export class Busiest {
  /** For each row, as of the last choice: its serial number, its total, and what of that had not faded. */
  private memory = new Float64Array(0);
  private chosen = new Set<number>();
  private chosenAt = 0;

  /** Rows are judged by the sum of `counters`. */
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
    let best: Candidate[] = [];
    let cutoff: Candidate | undefined;
    this.makeRoom(extent);
    for (let number = 0; number < extent; number++) {
      if (number % ROWS_PER_STEP === ROWS_PER_STEP - 1) yield;
      if (!table.read(number, row)) continue;
      const total = this.totalOf(row);
      const score = this.recentOf(number, row.serial, total, kept) * (this.chosen.has(row.serial) ? HEAD_START : 1);
      if (cutoff && (cutoff.score - score || cutoff.total - total || row.serial - cutoff.row.serial) > 0) continue;
      const copy = table.newRow();
      copy.words.set(row.words);
      if (best.push({ row: copy, score, total }) < 2 * count) continue;
      best = best.sort(byRank).slice(0, count);
      cutoff = best.at(-1);
    }
    const rows = best
      .sort(byRank)
      .slice(0, count)
      .map((each) => each.row);
    this.chosen = new Set(rows.map(({ serial }) => serial));
    this.chosenAt = now;
    return rows;
  }

  private totalOf(row: Row): number {
    let total = 0;
    for (const counter of this.counters) total += row.high(counter) * 2 ** 32 + row.low(counter);
    return total;
  }

  /** What is left of the row's earlier traffic, and all that has come since the last choice. */
  private recentOf(number: number, serial: number, total: number, kept: number): number {
    const { memory } = this;
    const at = 3 * number;
    const recent = memory[at] === serial ? memory[at + 2] * kept + (total - memory[at + 1]) : total;
    memory[at] = serial;
    memory[at + 1] = total;
    memory[at + 2] = recent;
    return recent;
  }

  private makeRoom(rows: number): void {
    if (this.memory.length >= 3 * rows) return;
    const larger = new Float64Array(3 * Math.min(2 * rows, this.table.limit));
    larger.set(this.memory);
    this.memory = larger;
  }
}
