import type { DataClock, Timer, TimerCallback } from "./clock.ts";

/** Node fires a longer timeout at once. */
const LONGEST_TIMEOUT_MS = 2 ** 31 - 1;

function monotonicMs(): number {
  const [seconds, nanoseconds] = process.hrtime();
  return seconds * 1e3 + nanoseconds / 1e6;
}

/** The machine's monotonic clock. Threads that share an `origin` read the same time. */
export class MachineClock implements DataClock {
  readonly stopped = false;
  readonly silentUntil = 0;

  constructor(readonly origin: number = monotonicMs()) {}

  now(): number {
    return monotonicMs() - this.origin;
  }

  get settledUntil(): number {
    return this.now();
  }

  /** A timer alone does not keep the process alive. */
  at(time: number, callback: TimerCallback): Timer {
    const arm = (): NodeJS.Timeout =>
      setTimeout(fire, Math.min(Math.max(Math.ceil(time - this.now()), 0), LONGEST_TIMEOUT_MS)).unref();
    const fire = (): void => {
      if (this.now() < time) timeout = arm();
      else void callback();
    };
    let timeout = arm();
    return { cancel: () => clearTimeout(timeout) };
  }

  atStop(): Timer {
    return { cancel: () => {} };
  }
}
