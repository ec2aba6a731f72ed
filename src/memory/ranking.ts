import type { Work } from "../clock/slices.ts";
import type { Row, TableReader } from "./table-reader.ts";

const ROWS_PER_STEP = 256;

export interface Ranked {
  readonly row: Row;
  /** How much the counter grew; exact up to 2^53. */
  readonly growth: number;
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
  return b.growth - a.growth || a.row.serial - b.row.serial;
}

/** Finds the rows of a table in which one counter grew most: since `markStart`, or else since they were added. */
export class Ranking {
  private serials = new Float64Array(0);
  private lows = new Uint32Array(0);
  private highs = new Uint32Array(0);

  constructor(
    private readonly table: TableReader,
    private readonly counter: number,
  ) {}

  *markStart(): Work {
    const { size } = this.table;
    this.serials = new Float64Array(size);
    this.lows = new Uint32Array(size);
    this.highs = new Uint32Array(size);
    yield* eachRow(this.table, size, (row, number) => {
      this.serials[number] = row.serial;
      this.lows[number] = row.low(this.counter);
      this.highs[number] = row.high(this.counter);
    });
  }

  *top(count: number): Work<Ranked[]> {
    if (count === 0) return [];
    let best: Ranked[] = [];
    let cutoff: Ranked | undefined;
    yield* eachRow(this.table, this.table.size, (row, number) => {
      const candidate = { row, growth: this.growthOf(row, number) };
      if (cutoff && byRank(candidate, cutoff) > 0) return;
      const copy = this.table.newRow();
      copy.words.set(row.words);
      if (best.push({ row: copy, growth: candidate.growth }) < 2 * count) return;
      best = best.sort(byRank).slice(0, count);
      cutoff = best.at(-1);
    });
    return best.sort(byRank).slice(0, count);
  }

  private growthOf(row: Row, number: number): number {
    const wasThere = number < this.serials.length && this.serials[number] === row.serial;
    const high = (row.high(this.counter) - (wasThere ? this.highs[number] : 0)) >>> 0;
    return high * 2 ** 32 + (row.low(this.counter) - (wasThere ? this.lows[number] : 0));
  }
}
