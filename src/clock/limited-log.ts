import type { Clock } from "./clock.ts";
import { RateLimit } from "./rate-limit.ts";

export interface LineRate {
  readonly perSecond: number;
  readonly burst: number;
}

/** Returns whether the line was written. */
export type LimitedLog = (line: string) => boolean;

/** Rate-limits log lines that remote input can cause. The next line that is written says how many were suppressed. */
export function limitedLog(clock: Clock, { perSecond, burst }: LineRate, write: (line: string) => void): LimitedLog {
  const limit = new RateLimit(clock, perSecond, burst);
  let leftOut = 0;
  return (line) => {
    if (!limit.admits()) {
      leftOut++;
      return false;
    }
    write(leftOut > 0 ? `${line} (and ${leftOut} more since the last such line)` : line);
    leftOut = 0;
    return true;
  };
}
