import type { DataClock, Timer, TimerCallback } from "./clock.ts";

interface Deadline {
  readonly time: number;
  readonly callback: TimerCallback;
}

/** A clock that is advanced explicitly: by the timestamps of a file, or by a test. */
export class VirtualClock implements DataClock {
  stopped = false;
  silentUntil = 0;
  private time = 0;
  /** Earliest first; timers with one deadline fire in the order in which they were set. */
  private deadlines: Deadline[] = [];
  private readonly stopCallbacks = new Set<{ callback: TimerCallback }>();

  now(): number {
    return this.time;
  }

  get settledUntil(): number {
    return this.time;
  }

  get nextDeadline(): number {
    return this.deadlines.at(0)?.time ?? Number.POSITIVE_INFINITY;
  }

  at(time: number, callback: TimerCallback): Timer {
    const deadline = { time, callback };
    this.deadlines.splice(this.deadlines.findLastIndex((other) => other.time <= time) + 1, 0, deadline);
    return {
      cancel: () => {
        this.deadlines = this.deadlines.filter((other) => other !== deadline);
      },
    };
  }

  watchPauses(): void {}

  skewAt(): number {
    return 0;
  }

  atStop(callback: TimerCallback): Timer {
    const entry = { callback };
    this.stopCallbacks.add(entry);
    return { cancel: () => this.stopCallbacks.delete(entry) };
  }

  /** Fires every timer up to and including `time`, each at its own deadline and one after the other. */
  async advanceTo(time: number): Promise<void> {
    this.silentUntil = time;
    while (this.nextDeadline <= time) {
      const [due] = this.deadlines.splice(0, 1);
      this.time = Math.max(this.time, due.time);
      await due.callback();
    }
    this.time = Math.max(this.time, time);
  }

  async stop(): Promise<void> {
    this.stopped = true;
    for (const { callback } of this.stopCallbacks) await callback();
  }
}
