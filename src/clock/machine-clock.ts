import type { DataClock, Timer, TimerCallback } from "./clock.ts";
import { Pauses } from "./pauses.ts";

/** Node fires a timeout that is longer than this immediately. */
const LONGEST_TIMEOUT_MS = 2 ** 31 - 1;

function monotonicMs(): number {
  const [seconds, nanoseconds] = process.hrtime();
  return seconds * 1e3 + nanoseconds / 1e6;
}

/** The machine's monotonic clock. Threads that share an `origin` read the same time. */
export class MachineClock implements DataClock {
  readonly stopped = false;
  readonly silentUntil = 0;
  /** Undefined once the clock is closed. */
  private pending: Set<Timer> | undefined = new Set();
  private readonly pauses = new Pauses(() => this.now());

  constructor(readonly origin: number = monotonicMs()) {}

  now(): number {
    return monotonicMs() - this.origin;
  }

  get settledUntil(): number {
    return this.now();
  }

  /** A timer alone does not keep the process alive. */
  at(time: number, callback: TimerCallback): Timer {
    const { pending } = this;
    if (!pending) return this.atStop();
    const arm = (): NodeJS.Timeout =>
      setTimeout(fire, Math.min(Math.max(Math.ceil(time - this.now()), 0), LONGEST_TIMEOUT_MS)).unref();
    const fire = (): void => {
      if (this.now() < time) timeout = arm();
      else if (pending.delete(timer)) void callback();
    };
    let timeout = arm();
    const timer: Timer = {
      cancel() {
        clearTimeout(timeout);
        pending.delete(timer);
      },
    };
    pending.add(timer);
    return timer;
  }

  watchPauses(): void {
    if (this.pending) this.pauses.start();
  }

  skewAt(time: number): number {
    return Math.max(this.now() - time, this.pauses.lengthAt(time));
  }

  /** Cancels all timers. Timers that are set later never fire. */
  close(): void {
    for (const timer of this.pending ?? []) timer.cancel();
    this.pending = undefined;
    this.pauses.stop();
  }

  atStop(): Timer {
    return { cancel: () => {} };
  }
}
