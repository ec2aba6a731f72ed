import type { Timer, TimerCallback } from "../../clock/clock.ts";
import { VirtualClock } from "../../clock/virtual-clock.ts";

/** What the clock needs of a file that is read at full speed. */
export interface TimedFile {
  readonly progress: { readonly dataTime: number };
  command(command: { type: "deadline"; time: number }): void;
  on(event: "paused" | "ended", listener: (time: number) => void): unknown;
}

interface Position {
  /** Every frame before this time has been counted; -1 until the file has reached its first frame. */
  countedUpTo: number;
  hasEnded: boolean;
}

/**
 * The data clock when every source is a file read at full speed. The files are read up to the next timer's deadline and
 * no further, and the timer fires once all have paused there. So a timer sees the same counts on every run.
 */
export class FileClock extends VirtualClock {
  private readonly files = new Map<TimedFile, Position>();
  /** How far the files may read. */
  private readUntil = 0;
  private steps: Promise<void> = Promise.resolve();
  private isStepping = false;

  /** Between deadlines, the time follows the timestamps of the frames being read. */
  override now(): number {
    return Math.max(super.now(), ...[...this.files.keys()].map((file) => file.progress.dataTime));
  }

  /** Deadlines are whole microseconds, as frames' times are, so that both sides agree on which comes first. */
  override at(deadline: number, callback: TimerCallback): Timer {
    const time = Math.round(deadline * 1000) / 1000;
    if (time < this.readUntil && !this.isStepping) this.setDeadline(time);
    return super.at(time, callback);
  }

  /** Call before the files start. Settles when they have all been counted and the clock has stopped. */
  drivenBy(files: readonly TimedFile[]): Promise<void> {
    return new Promise((resolve, reject) => {
      for (const file of files) {
        this.files.set(file, { countedUpTo: -1, hasEnded: false });
        const reached = (hasEnded: boolean) => (time: number) => {
          this.files.set(file, { countedUpTo: time, hasEnded });
          this.steps = this.steps.then(() => this.step(resolve)).catch(reject);
        };
        file.on("paused", reached(false));
        file.on("ended", reached(true));
      }
    });
  }

  private async step(onStopped: () => void): Promise<void> {
    if (this.stopped) return;
    const positions = [...this.files.values()];
    const unfinished = positions.filter(({ hasEnded }) => !hasEnded).map(({ countedUpTo }) => countedUpTo);
    this.isStepping = true;
    if (unfinished.length > 0) {
      await this.advanceTo(Math.min(...unfinished));
      if (unfinished.every((time) => time >= 0)) this.setDeadline(this.nextDeadline);
    } else {
      await this.advanceTo(Math.max(...positions.map(({ countedUpTo }) => countedUpTo)));
      await this.stop();
      onStopped();
    }
    this.isStepping = false;
  }

  private setDeadline(time: number): void {
    if (time === this.readUntil) return;
    this.readUntil = time;
    for (const file of this.files.keys()) file.command({ type: "deadline", time });
  }
}
