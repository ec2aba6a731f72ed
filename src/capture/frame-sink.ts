// Where a source puts its frames.
import type { FcsPolicy } from "./fcs.ts";
import type { Frame } from "./frame.ts";
import type { FrameRun } from "./frame-run.ts";
import type { LossPlace } from "./totals.ts";

/** Takes what a source counts for itself, and hands everything over to the other threads. */
export interface SinkOutput {
  /** Counts since the last hand-over, by Total. */
  readonly tally: Float64Array;
  countLoss(place: LossPlace, frames: number): void;
  /** Hands over everything so far. */
  flush(): void;
  /** Like `flush`, but wakes nobody. */
  publishTotals(): void;
  /** A file has stopped before a frame of this time, in milliseconds on the data clock. */
  markPause(time: number): void;
}

export interface FrameSink {
  readonly output: SinkOutput;
  readonly fcs: FcsPolicy;
  readonly countsCells: boolean;
  /** The frames of this run are about to be recorded. */
  prefetch(run: FrameRun): void;
  /** The frame that counts for one that has arrived, if any. It is borrowed. */
  unwrap(arrived: Frame): Frame | undefined;
  /** `ticks` is the data clock's time, as a signed 32-bit number. */
  record(arrived: Frame, ticks: number): void;
  /** Tells the analysers the time. Call it before each burst of frames, and while none come. */
  tick(ticks: number): void;
}
