// Counts and response times by row number, since the row began and for the present.
//
//   counts:   | total | even period | odd period |     each a double for every `Count`
//   buckets:  | even period | odd period |             each a histogram of response times
//
// The present is the current period and the one before. A row's periods are cleared when it is next written, so idle
// rows cost no time. A row without responses never touches its buckets, so a scan leaves their pages unused.
import { BUCKETS, bucketOf, type Distribution } from "./percentiles.ts";

export enum Count {
  Packets,
  Octets,
  Connections,
  Refused,
  Unanswered,
  ClientRetransmissions,
  ServerRetransmissions,
  OutOfOrder,
  Duplicates,
  ZeroWindows,
  Responses,
  Timeouts,
  Failures,
  NameErrors,
  /** The sum of the response times. */
  ResponseUs,
  /** Records by the directions that the mirror showed. */
  OneSided,
  TwoSided,
  /** Of connections that were open in both directions. A SYN that nobody answers is no sign of loss. */
  OpenPackets,
  OpenRetransmissions,
  /** Each is a number of round trips, and is followed by their sum. */
  ClientRtts,
  ClientRttUs,
  ServerRtts,
  ServerRttUs,
  /** The same from the handshakes of connections that began earlier and are still in use. */
  OldClientRtts,
  OldClientRttUs,
  OldServerRtts,
  OldServerRttUs,
  /** These two are no sums, and only periods have them. */
  MinResponseUs,
  MaxResponseUs,
  Size,
}

const ROW_COUNTS = 3 * Count.Size;

/** What a row takes. */
export const TALLY_OCTETS = 8 * ROW_COUNTS + 4 * 2 * BUCKETS + 4;

/** A copy of one row. Both lists are by `Count`. */
export interface Tally {
  readonly total: readonly number[];
  readonly present: readonly number[];
  /** The present response times, if there are any. */
  readonly responseTimes: Distribution | undefined;
}

export class Tallies {
  private readonly counts: Float64Array;
  private readonly buckets: Uint32Array;
  /** The period in which each row was last written. */
  private readonly periods: Int32Array;
  private totalAt = 0;
  private periodAt = 0;
  private bucketsAt = 0;

  constructor(rows: number) {
    this.counts = new Float64Array(rows * ROW_COUNTS);
    this.buckets = new Uint32Array(rows * 2 * BUCKETS);
    this.periods = new Int32Array(rows);
  }

  /** Chooses the row that the `add` methods write. Periods never run backwards. */
  select(row: number, period: number): this {
    const age = period - this.periods[row];
    if (age > 0) this.clearPeriod(row, period);
    if (age > 1) this.clearPeriod(row, period - 1);
    this.periods[row] = period;
    this.totalAt = row * ROW_COUNTS;
    this.periodAt = countsAt(row, period);
    this.bucketsAt = bucketsAt(row, period);
    return this;
  }

  add(count: Count, amount: number): void {
    this.counts[this.totalAt + count] += amount;
    this.counts[this.periodAt + count] += amount;
  }

  /** `count` is one of those that a sum follows. */
  addRoundTrip(count: Count, microseconds: number | null): void {
    if (microseconds === null) return;
    this.add(count, 1);
    this.add(count + 1, microseconds);
  }

  addResponse(microseconds: number): void {
    const { counts, periodAt } = this;
    const isFirst = counts[periodAt + Count.Responses] === 0;
    if (isFirst || microseconds < counts[periodAt + Count.MinResponseUs]) {
      counts[periodAt + Count.MinResponseUs] = microseconds;
    }
    if (microseconds > counts[periodAt + Count.MaxResponseUs]) counts[periodAt + Count.MaxResponseUs] = microseconds;
    this.add(Count.Responses, 1);
    this.add(Count.ResponseUs, microseconds);
    this.buckets[this.bucketsAt + bucketOf(microseconds)]++;
  }

  clear(row: number): void {
    this.clearPeriod(row, 0);
    this.clearPeriod(row, 1);
    this.counts.fill(0, row * ROW_COUNTS, row * ROW_COUNTS + Count.Size);
  }

  read(row: number, period: number): Tally {
    const { counts } = this;
    const total: number[] = [];
    for (let i = 0; i < Count.Size; i++) total.push(counts[row * ROW_COUNTS + i]);
    const present = total.map(() => 0);
    let buckets: Uint32Array | undefined;
    let [min, max] = [Number.POSITIVE_INFINITY, 0];
    for (let each = period - 1; each <= this.periods[row]; each++) {
      const at = countsAt(row, each);
      for (let i = 0; i < Count.MinResponseUs; i++) present[i] += counts[at + i];
      if (counts[at + Count.Responses] === 0) continue;
      min = Math.min(min, counts[at + Count.MinResponseUs]);
      max = Math.max(max, counts[at + Count.MaxResponseUs]);
      buckets ??= new Uint32Array(BUCKETS);
      for (let i = bucketOf(min), last = bucketOf(max); i <= last; i++) {
        buckets[i] += this.buckets[bucketsAt(row, each) + i];
      }
    }
    return { total, present, responseTimes: buckets && { buckets, count: present[Count.Responses], min, max } };
  }

  private clearPeriod(row: number, period: number): void {
    const at = countsAt(row, period);
    if (this.counts[at + Count.Responses] > 0) {
      this.buckets.fill(0, bucketsAt(row, period), bucketsAt(row, period) + BUCKETS);
    }
    this.counts.fill(0, at, at + Count.Size);
  }
}

function countsAt(row: number, period: number): number {
  return row * ROW_COUNTS + (1 + (period & 1)) * Count.Size;
}

function bucketsAt(row: number, period: number): number {
  return (2 * row + (period & 1)) * BUCKETS;
}
