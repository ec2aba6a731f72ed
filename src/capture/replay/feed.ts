import type { Frame } from "../frame.ts";
import type { FrameRun } from "../frame-run.ts";

/** Frames that carry their own timestamps: a file, a pipe or the demo. */
export interface Feed {
  /** Whether `fill` waits only for the disk, and never for a writer. */
  readonly isAtHand?: boolean;
  /** Makes more frames available, or returns false at the end. */
  fill(): Promise<boolean>;
  /** Fills `frame`, or returns false when it is time for `fill`. */
  next(frame: Frame): boolean;
  /** Takes as many of the frames that `next` would give as a cleared run admits, which may be none. */
  nextRun?(run: FrameRun): void;
  close(): void;
}
