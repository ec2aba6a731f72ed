import type { Frame } from "../frame.ts";

/** Frames that carry their own timestamps: a file, a pipe or the demo. */
export interface Feed {
  /** Makes more frames available, or returns false at the end. */
  fill(): Promise<boolean>;
  /** Fills `frame`, or returns false when it is time for `fill`. */
  next(frame: Frame): boolean;
  close(): void;
}
