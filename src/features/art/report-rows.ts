import type { Work } from "../../clock/slices.ts";
import { radixSort } from "../../memory/radix-sort.ts";
import { SortKeys } from "../../memory/sort-keys.ts";
import { UNSIGNED32_MAX } from "../../snmp/smi/syntax.ts";
import type { Query } from "../../snmp/tree/query.ts";
import type { Indexed, RowSource, RowVisitor } from "../../snmp/tree/row-sources.ts";
import { compareOids, type Oid } from "../../snmp/wire/oid.ts";
import { ADDRESS_WORDS, KeyWord, type TimeTable } from "./time-table.ts";

export interface ReportRow {
  readonly table: TimeTable;
  readonly row: number;
  /** Every report's counters start from zero. */
  readonly epoch: object;
}

/** What a row takes here and while it is sorted: six lists of words. */
export const REPORT_ROW_OCTETS = 6 * 4;

const ROWS_PER_STEP = 4096;

/** The place of each row if those with the most requests come first. Among equals, `order` decides. */
function* ranksOf(table: TimeTable, order: Uint32Array): Work<Uint32Array> {
  const keys = new SortKeys([{ offset: 0, length: 4 }], table.size);
  for (let row = 0; row < table.size; row++) {
    keys.words[row] = Math.max(UNSIGNED32_MAX - table.requests(row), 0);
    if (row % ROWS_PER_STEP === 0) yield;
  }
  const byRank = order.slice();
  yield* radixSort(byRank, keys);
  const ranks = new Uint32Array(table.size);
  for (let rank = 0; rank < byRank.length; rank++) ranks[byRank[rank]] = rank;
  return ranks;
}

/** A table of an interval that is over, in the order of its index. */
export class ReportRows implements RowSource<ReportRow> {
  private shown: Uint32Array = new Uint32Array(0);

  private constructor(
    private readonly table: TimeTable,
    private readonly order: Uint32Array,
    private readonly ranks: Uint32Array,
  ) {}

  /** It has no rows before `show`. */
  static *of(table: TimeTable): Work<ReportRows> {
    const order = new Uint32Array(table.size);
    for (let row = 0; row < order.length; row++) order[row] = row;
    yield* radixSort(order, table.keys);
    return new ReportRows(table, order, yield* ranksOf(table, order));
  }

  /** Serves the `most` rows with the most requests, but for those that have been emptied. */
  show(most: number): void {
    const { table, order, ranks } = this;
    const shown = new Uint32Array(Math.min(most, order.length));
    let length = 0;
    for (let i = 0; i < order.length; i++) {
      if (ranks[order[i]] < most && !table.isEmpty(order[i])) shown[length++] = order[i];
    }
    this.shown = shown.subarray(0, length);
  }

  get(index: Oid): ReportRow | undefined {
    const place = this.countUpTo(index) - 1;
    return place >= 0 && compareOids(this.indexAt(place, []), index) === 0 ? this.rowAt(place) : undefined;
  }

  next(index: Oid): Indexed<ReportRow> | undefined {
    const place = this.countUpTo(index);
    return place < this.shown.length ? { index: this.indexAt(place, []), row: this.rowAt(place) } : undefined;
  }

  walk(after: Oid, index: number[], _: Query, visit: RowVisitor<ReportRow>): void {
    const { length } = index;
    for (let place = this.countUpTo(after); place < this.shown.length; place++) {
      index.length = length;
      if (!visit(this.rowAt(place), this.indexAt(place, index))) return;
    }
  }

  private rowAt(place: number): ReportRow {
    return { table: this.table, row: this.shown[place], epoch: this };
  }

  /** Appends the local index, and each address with its length. */
  private indexAt(place: number, index: number[]): Oid {
    const { keys, keyWords } = this.table;
    const at = this.shown[place] * keyWords;
    const protocol = keys.words[at + KeyWord.Protocol];
    const addressWords = protocol & 1 ? ADDRESS_WORDS : 1;
    index.push(protocol >>> 1);
    for (let end = at + KeyWord.Server + ADDRESS_WORDS; end <= at + keyWords; end += ADDRESS_WORDS) {
      index.push(4 * addressWords);
      for (let i = end - addressWords; i < end; i++) {
        const word = keys.words[i];
        index.push(word >>> 24, (word >>> 16) & 0xff, (word >>> 8) & 0xff, word & 0xff);
      }
    }
    return index;
  }

  private countUpTo(index: Oid): number {
    let low = 0;
    for (let high = this.shown.length; low < high; ) {
      const middle = (low + high) >>> 1;
      if (compareOids(this.indexAt(middle, []), index) <= 0) low = middle + 1;
      else high = middle;
    }
    return low;
  }
}
