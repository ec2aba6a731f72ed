import type { Work } from "../clock/slices.ts";
import type { Row, TableReader } from "./table-reader.ts";
import { scanTopK } from "./top-k.ts";

const ROWS_PER_STEP = 256;

export interface RankBy {
  /** Rows are ranked by the first counter. The growth of the others is reported too. */
  readonly counters: readonly number[];
  /** A filter: rows for which it returns false are not ranked. */
  accepts?(row: Row): boolean;
  /** For conversations: for each word of the key of the opposite direction, the word of this key that it equals. */
  readonly opposite?: readonly number[];
}

/** How much each counter grew; exact up to 2^53. */
export interface Ranked {
  readonly row: Row;
  readonly score: number;
  readonly growth: readonly number[];
  /** The growth of the opposite direction's row, if `RankBy.opposite` is given. */
  oppositeGrowth: readonly number[];
}

/** The sum of some counters of a row. It is exact up to 2^53, which is enough to rank by. */
export function roughSum(row: Row, counters: readonly number[]): number {
  let sum = 0;
  for (const counter of counters) sum += row.high(counter) * 2 ** 32 + row.low(counter);
  return sum;
}

function* eachRow(table: TableReader, count: number, visit: (row: Row, number: number) => void): Work {
  const row = table.newRow();
  for (let number = 0; number < count; number++) {
    if (table.read(number, row)) visit(row, number);
    if (number % ROWS_PER_STEP === ROWS_PER_STEP - 1) yield;
  }
}

/** Greater growth first; among equals, the row that was learned first. */
function byRank(a: Ranked, b: Ranked): number {
  return b.score - a.score || a.row.serial - b.row.serial;
}

/** Finds the rows of a table in which a counter grew most: since `markStart`, or else since they were added. */
export class Ranking {
  private serials = new Float64Array(0);
  /** For each row and counter, the low word and the high word. */
  private atStart = new Uint32Array(0);

  constructor(
    private readonly table: TableReader,
    private readonly by: RankBy,
  ) {}

  *markStart(): Work {
    const { extent } = this.table;
    const { counters } = this.by;
    this.serials = new Float64Array(extent);
    this.atStart = new Uint32Array(2 * counters.length * extent);
    yield* eachRow(this.table, extent, (row, number) => {
      this.serials[number] = row.serial;
      for (let i = 0, at = 2 * counters.length * number; i < counters.length; i++, at += 2) {
        this.atStart[at] = row.low(counters[i]);
        this.atStart[at + 1] = row.high(counters[i]);
      }
    });
  }

  *top(count: number): Work<Ranked[]> {
    if (count === 0) return [];
    const { table, by } = this;
    const none = by.counters.map(() => 0);
    const row = table.newRow();
    const top = yield* scanTopK(table.extent, count, byRank, (number, cutoff) => {
      if (!table.read(number, row) || by.accepts?.(row) === false) return undefined;
      const score = this.growthOf(row, number, 0);
      if (cutoff && (cutoff.score - score || row.serial - cutoff.row.serial) > 0) return undefined;
      return { row: row.copy(), score, growth: this.growthsOf(row, number), oppositeGrowth: none };
    });
    if (by.opposite) yield* this.addOpposites(top, by.opposite);
    return top;
  }

  private *addOpposites(best: readonly Ranked[], opposite: readonly number[]): Work {
    const sumOf = (row: Row): number => opposite.reduce((sum, word) => sum + row.key(word), 0);
    // A prefilter: the sum of the key's words is the same in both directions, and far cheaper than a string key.
    const sums = new Set(best.map(({ row }) => sumOf(row)));
    const wanted = new Map(best.map((entry) => [opposite.map((word) => entry.row.key(word)).join(), entry]));
    yield* eachRow(this.table, this.table.extent, (row, number) => {
      const entry = sums.has(sumOf(row)) ? wanted.get(opposite.map((_, word) => row.key(word)).join()) : undefined;
      if (entry) entry.oppositeGrowth = this.growthsOf(row, number);
    });
  }

  private growthsOf(row: Row, number: number): number[] {
    return this.by.counters.map((_, index) => this.growthOf(row, number, index));
  }

  private growthOf(row: Row, number: number, index: number): number {
    const { counters } = this.by;
    const at = 2 * (counters.length * number + index);
    const wasThere = number < this.serials.length && this.serials[number] === row.serial;
    const high = (row.high(counters[index]) - (wasThere ? this.atStart[at + 1] : 0)) >>> 0;
    return high * 2 ** 32 + (row.low(counters[index]) - (wasThere ? this.atStart[at] : 0));
  }
}
