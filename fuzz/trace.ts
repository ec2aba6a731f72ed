// What instrumented code reports to: the branches that it takes, the numbers that it compares, and what it allocates.

export const MAX_BRANCHES = 1 << 16;
/** For one input. A count finds a hang on the same input whatever the machine's speed. */
const MAX_STEPS = 20_000_000;
/** Elements in one allocation. The largest that is meant is twice a pcapng block of 16 MiB. */
const MAX_ALLOCATION = 40 << 20;
const MAX_COMPARISONS = 128;

/** A number that the code had, and one that it was looking for. */
export type Comparison = readonly [had: number, wanted: number];

class Trace {
  /** By branch: a bit for each order of magnitude of the times that one input has taken it. */
  readonly seen = new Uint8Array(MAX_BRANCHES);
  /** The first thing that went wrong since `begin`, in case the code under test swallows the exception. */
  fault: Error | undefined;
  private readonly counts = new Uint32Array(MAX_BRANCHES);
  private readonly taken = new Uint16Array(MAX_BRANCHES);
  private takenCount = 0;
  private steps = 0;
  private lastBranch = 0;
  /** Pairs, placed by the branch before them, so that one loop does not push out all others. */
  private readonly compared = new Float64Array(2 * MAX_COMPARISONS);

  hit(branch: number): void {
    if (this.counts[branch]++ === 0) this.taken[this.takenCount++] = branch;
    this.lastBranch = branch;
    if (++this.steps > MAX_STEPS) this.fail(`a hang: more than ${MAX_STEPS} branches for one input`);
  }

  branch(first: number, condition: unknown): unknown {
    this.hit(condition ? first : first + 1);
    return condition;
  }

  equal(left: unknown, right: unknown): boolean {
    if (left === right) return true;
    if (typeof left === "number" && typeof right === "number") {
      const at = 2 * (this.lastBranch % MAX_COMPARISONS);
      this.compared[at] = left;
      this.compared[at + 1] = right;
    }
    return false;
  }

  size(size: unknown): unknown {
    if (typeof size === "number" && size > MAX_ALLOCATION) this.fail(`a runaway allocation of ${size} elements`);
    return size;
  }

  fail(problem: string): never {
    this.fault ??= new Error(problem);
    throw this.fault;
  }

  begin(): void {
    this.takeNews();
    this.steps = 0;
    this.fault = undefined;
    this.compared.fill(0);
  }

  /** Whether a branch was taken, since the last call, about as often as never before. */
  takeNews(): boolean {
    const { counts, seen } = this;
    let hasNews = false;
    while (this.takenCount > 0) {
      const branch = this.taken[--this.takenCount];
      const bit = 1 << Math.min((33 - Math.clz32(counts[branch] - 1)) >> 1, 4);
      hasNews ||= (seen[branch] & bit) === 0;
      seen[branch] |= bit;
      counts[branch] = 0;
    }
    return hasNews;
  }

  comparisons(): Comparison[] {
    const pairs: Comparison[] = [];
    for (let at = 0; at < this.compared.length; at += 2) {
      if (this.compared[at] !== this.compared[at + 1]) pairs.push([this.compared[at], this.compared[at + 1]]);
    }
    return pairs;
  }
}

export const trace = new Trace();
