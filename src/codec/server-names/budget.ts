/** 4,000 a second. Each takes about 25 µs, so that is a tenth of a core. */
export const TOKENS_PER_TICK = 40;
/** A burst holds up the frames for 25 ms, which the kernel's ring can absorb. */
export const BURST = 1000;

/** A token bucket for the steps that cost as much as a hundred frames. */
export class Budget {
  private tokens = BURST;
  private filledAt = 0;

  constructor(private readonly isLimited: boolean) {}

  spend(ticks: number): boolean {
    if (!this.isLimited) return true;
    this.tokens = Math.min(this.tokens + ((ticks - this.filledAt) >>> 0) * TOKENS_PER_TICK, BURST);
    this.filledAt = ticks;
    if (this.tokens === 0) return false;
    this.tokens--;
    return true;
  }
}
