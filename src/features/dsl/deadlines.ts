import type { Clock, Timer } from "../../clock/clock.ts";

export interface Deadline extends Timer {
  readonly time: number;
  readonly pass: () => void;
}

/** Timers that an event can bring forward. A file is read ahead of the clock, so they may be due and not have fired. */
export class Deadlines {
  private pending: readonly Deadline[] = [];

  constructor(private readonly clock: Clock) {}

  at(time: number, onPassed: () => void): Deadline {
    const cancel = (): void => {
      timer.cancel();
      this.pending = this.pending.filter((each) => each !== deadline);
    };
    const pass = (): void => {
      cancel();
      onPassed();
    };
    const timer = this.clock.at(time, pass);
    const deadline = { time, cancel, pass };
    this.pending = [...this.pending, deadline];
    return deadline;
  }

  passUntil(time: number): void {
    for (const { pass } of this.pending.filter((each) => each.time <= time).sort((a, b) => a.time - b.time)) pass();
  }

  cancelAll(): void {
    for (const { cancel } of this.pending) cancel();
  }
}
