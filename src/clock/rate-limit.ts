import type { Clock } from "./clock.ts";

/** A token bucket. */
export class RateLimit {
  private tokens: number;
  private filledAt: number;

  constructor(
    private readonly clock: Clock,
    private readonly perSecond: number,
    private readonly burst: number,
  ) {
    this.tokens = burst;
    this.filledAt = clock.now();
  }

  /** Takes a token, and returns false if there is none. */
  admits(): boolean {
    const now = this.clock.now();
    this.tokens = Math.min(this.tokens + ((now - this.filledAt) / 1000) * this.perSecond, this.burst);
    this.filledAt = now;
    if (this.tokens < 1) return false;
    this.tokens--;
    return true;
  }
}
