export interface Timer {
  cancel(): void;
}

/** A virtual clock awaits a returned promise before it advances. */
export type TimerCallback = () => void | Promise<void>;

export interface Clock {
  /** Milliseconds since the clock started. Never runs backwards. */
  now(): number;
  /** Calls back once, when `now()` has reached `time`. */
  at(time: number, callback: TimerCallback): Timer;
}

/** The clock behind sysUpTime. When it follows capture files, it stops at their last frame. */
export interface DataClock extends Clock {
  readonly stopped: boolean;
  /** While a timer fires: no frame will be counted before this time. Only a file can know that in advance. */
  readonly silentUntil: number;
  /** All frames before this time have been counted. While a file is being read, `now()` may be ahead of it. */
  readonly settledUntil: number;
  /** Starts detecting pauses of the process, which `skewAt` then includes. */
  watchPauses(): void;
  /**
   * By how many milliseconds the counters, if read now, may differ from what they were at `time`: a timer can be late,
   * and frames can wait through a pause of the process. Always 0 if the clock follows files, which wait for timers.
   */
  skewAt(time: number): number;
  /** Calls back when the clock stops, which the machine's never does. */
  atStop(callback: TimerCallback): Timer;
}

export const MS_PER_TICK = 10;

/** A time as SNMP's TimeTicks: hundredths of a second, wrapping at 2^32. */
export function toTicks(milliseconds: number): number {
  return Math.floor(milliseconds / MS_PER_TICK) >>> 0;
}
