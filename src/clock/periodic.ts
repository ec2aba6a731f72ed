import type { DataClock, Timer } from "./clock.ts";

export interface PeriodicWork {
  tick(time: number): void | Promise<void>;
  /** In a long silence, this many ticks are run after the last frame, and `ticksToKeep` before the next one. */
  readonly ticksToSettle: number;
  ticksToKeep(): number;
  /** The ticks in between are left out, and only counted. */
  skip(ticks: number): void;
}

const HOUR_MS = 3_600_000;

/** The earliest time from `now` on from which whole periods reach the next full hour. */
export function inStepWithHours(now: number, timeOfDayAtZero: number, period: number): number {
  const untilHour = HOUR_MS - (((timeOfDayAtZero % HOUR_MS) + now) % HOUR_MS);
  return now + ((untilHour % HOUR_MS) % period);
}

/** Ticks at `first` and every `period` after it. A file whose timestamps jump decades costs only a few ticks. */
export function every(clock: DataClock, first: number, period: number, work: PeriodicWork): Timer {
  let isCancelled = false;
  let silenceEnd = Number.NaN;
  let ticksInSilence = 0;

  const schedule = (number: number): Timer =>
    clock.at(first + number * period, async () => {
      const time = first + number * period;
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
