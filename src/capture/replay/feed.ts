import type { Frame } from "../frame.ts";

/** Frames that carry their own timestamps: a file, a pipe or the demo. */
export interface Feed {
  /** Whether `fill` waits only for the disk, and never for a writer. */
  readonly isAtHand?: boolean;
  /** Makes more frames available, or returns false at the end. */
  fill(): Promise<boolean>;
  /** Fills `frame`, or returns false when it is time for `fill`. */
  next(frame: Frame): boolean;
  close(): void;
}
