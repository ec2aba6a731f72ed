// A segmented LRU. Rows on probation are evicted first, so a scan or a flood replaces its own rows.

/** One row in this many is left to probation. Without that, a full table would forget each new server at once. */
const PROBATION_SHARE = 32;

/** What a row takes. */
export const ORDER_OCTETS = 9;

/** Two circular lists of row numbers, the least recently used first. Their heads are the two nodes after the rows. */
export class EvictionOrder {
  private readonly next: Int32Array;
  private readonly previous: Int32Array;
  private readonly isProven: Uint8Array;
  private readonly probation: number;
  private readonly proven: number;
  private onProbation = 0;

  constructor(private readonly limit: number) {
    this.next = new Int32Array(limit + 2);
    this.previous = new Int32Array(limit + 2);
    this.isProven = new Uint8Array(limit);
    this.probation = limit;
    this.proven = limit + 1;
    for (const head of [this.probation, this.proven]) this.next[head] = this.previous[head] = head;
  }

  add(row: number): void {
    this.isProven[row] = 0;
    this.onProbation++;
    this.append(row);
  }

  /** A row that was once proven stays so. */
  use(row: number, proves: boolean): void {
    this.unlink(row);
    if (proves && !this.isProven[row]) {
      this.isProven[row] = 1;
      this.onProbation--;
    }
    this.append(row);
  }

  /** Removes the row that is to be evicted from a full table, and returns it. */
  takeVictim(): number {
    const row = this.next[this.onProbation > Math.floor(this.limit / PROBATION_SHARE) ? this.probation : this.proven];
    this.unlink(row);
    if (!this.isProven[row]) this.onProbation--;
    return row;
  }

  private unlink(row: number): void {
    const { next, previous } = this;
    next[previous[row]] = next[row];
    previous[next[row]] = previous[row];
  }

  private append(row: number): void {
    const { next, previous } = this;
    const head = this.isProven[row] ? this.proven : this.probation;
    previous[row] = previous[head];
    next[row] = head;
    next[previous[head]] = row;
    previous[head] = row;
  }
}
