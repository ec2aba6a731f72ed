// The counts of a usage table's rows, with their present rates.
//
//   row:  | packets | octets sent | octets received | flows | its last period | octets in each of the last four periods |

/** What a flow has done since it was last counted. `sent` is what its client sent. */
export interface Growth {
  packets: number;
  sent: number;
  received: number;
  flows: number;
}

export interface Usage extends Readonly<Growth> {
  readonly octets: number;
  /** Null for a file. */
  readonly bitsPerSecond: number | null;
}

/** A rate is taken over so many whole periods. */
const RATE_PERIODS = 3;
const BUCKETS = RATE_PERIODS + 1;

enum Field {
  Packets,
  Sent,
  Received,
  Flows,
  Period,
  Buckets,
}

const STRIDE = Field.Buckets + BUCKETS;
export const TALLY_OCTETS = STRIDE * Float64Array.BYTES_PER_ELEMENT;

/** A period ends whenever the open flows have been counted. */
export class Periods {
  current = 0;
  private ends: number[] = [];

  /** Called when the first period starts, and then at the end of each. Without it there are no rates. */
  mark(nowMs: number): void {
    this.ends = [...this.ends.slice(-RATE_PERIODS), nowMs];
    this.current++;
  }

  /** Of the whole periods that a rate is taken over. */
  get seconds(): number | null {
    const { ends } = this;
    return ends.length === 0 ? null : (ends[ends.length - 1] - ends[0]) / 1000;
  }
}

export class Tallies {
  private readonly fields: Float64Array;

  constructor(
    rows: number,
    private readonly periods: Periods,
  ) {
    this.fields = new Float64Array(rows * STRIDE);
  }

  /** With `isServer`, what the client sent counts as received. */
  add(row: number, { packets, sent, received, flows }: Growth, isServer = false): void {
    const { fields } = this;
    const { current } = this.periods;
    const at = row * STRIDE;
    fields[at + Field.Packets] += packets;
    fields[at + Field.Sent] += isServer ? received : sent;
    fields[at + Field.Received] += isServer ? sent : received;
    fields[at + Field.Flows] += flows;
    for (let period = Math.max(fields[at + Field.Period], current - BUCKETS) + 1; period <= current; period++) {
      fields[at + Field.Buckets + (period % BUCKETS)] = 0;
    }
    fields[at + Field.Period] = current;
    fields[at + Field.Buckets + (current % BUCKETS)] += sent + received;
  }

  /** Adds a row's counts to those of another, but not to its rate. */
  merge(row: number, into: number): void {
    for (let field = 0; field < Field.Period; field++) {
      this.fields[into * STRIDE + field] += this.fields[row * STRIDE + field];
    }
  }

  clear(row: number): void {
    for (let field = 0; field < STRIDE; field++) this.fields[row * STRIDE + field] = 0;
  }

  read(row: number): Usage {
    const { fields } = this;
    const at = row * STRIDE;
    const [sent, received] = [fields[at + Field.Sent], fields[at + Field.Received]];
    return {
      packets: fields[at + Field.Packets],
      sent,
      received,
      octets: sent + received,
      flows: fields[at + Field.Flows],
      bitsPerSecond: this.rateAt(at),
    };
  }

  private rateAt(at: number): number | null {
    const { current, seconds } = this.periods;
    if (!seconds) return seconds;
    const last = Math.min(this.fields[at + Field.Period], current - 1);
    let octets = 0;
    for (let period = Math.max(current - RATE_PERIODS, 0); period <= last; period++) {
      octets += this.fields[at + Field.Buckets + (period % BUCKETS)];
    }
    return Math.round((8 * octets) / seconds);
  }
}
