import type { DataClock, Timer } from "./clock.ts";
import { USUAL_DELAY_MS } from "./pauses.ts";

export interface PeriodicWork {
  tick(time: number): void | Promise<void>;
  /** In a long gap between a file's frames, this many ticks are run after the last frame, and `ticksToKeep` before the next one. */
  readonly ticksToSettle: number;
  ticksToKeep(): number;
  /** Called with the number of ticks in between, which are not run. */
  skip(ticks: number): void;
  /** Called in place of one or more ticks that would have read the counters at the wrong moment. */
  miss(): void;
}

const HOUR_MS = 3_600_000;

/** The fraction of a long period by which its readings may be early or late. */
const TOLERATED_PART = 0.01;

/** Whether the counters, if read now, are a valid sample for `time`, which by default is the present. */
export type Punctuality = (time?: number) => boolean;

/** For readings that are `period` apart. */
export function punctuality(clock: DataClock, period: number): Punctuality {
  const tolerance = Math.max(USUAL_DELAY_MS, TOLERATED_PART * period);
  clock.watchPauses();
  return (time = clock.now()) => clock.skewAt(time) <= tolerance;
}

/** The earliest time from `now` on that is a whole number of periods before the next full hour. */
export function inStepWithHours(now: number, timeOfDayAtZero: number, period: number): number {
  const untilHour = HOUR_MS - (((timeOfDayAtZero % HOUR_MS) + now) % HOUR_MS);
  return now + ((untilHour % HOUR_MS) % period);
}

/**
 * Ticks at `first` and every `period` after it. A file whose timestamps jump decades costs only a few ticks. Ticks
 * that fall in a pause of the process are not made up for.
 */
export function every(clock: DataClock, first: number, period: number, work: PeriodicWork): Timer {
  const isOnTime = punctuality(clock, period);
  let isCancelled = false;
  let silenceEnd = Number.NaN;
  let ticksInSilence = 0;

  const schedule = (number: number): Timer =>
    clock.at(first + number * period, async () => {
      const time = first + number * period;
      if (!isOnTime(time)) {
        timer = schedule(Math.max(number + 1, Math.ceil((clock.now() - first) / period)));
        return work.miss();
      }
      await work.tick(time);
      if (isCancelled) return;
      ticksInSilence = clock.silentUntil === silenceEnd ? ticksInSilence + 1 : 0;
      silenceEnd = clock.silentUntil;
      const spare = Math.floor((silenceEnd - time) / period) - work.ticksToKeep();
      const skipped = ticksInSilence >= work.ticksToSettle ? Math.max(spare, 0) : 0;
      if (skipped > 0) work.skip(skipped);
      timer = schedule(number + skipped + 1);
    });

  let timer = schedule(0);
  return {
    cancel() {
      isCancelled = true;
      timer.cancel();
    },
  };
}
