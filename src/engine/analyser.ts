import type { Frame } from "../capture/frame.ts";
import type { RecordWriter } from "./worker/record-writer.ts";

/** What is wrong with a frame, as RMON's filters and capture buffers number it. */
export enum FrameStatus {
  Long = 1,
  Short = 2,
  Damaged = 4,
}

/** Work that needs a frame's bytes, and so runs in the capture worker. It must not allocate. */
export interface Tap {
  /** `length` is as counted, with the FCS. */
  see(frame: Frame, length: number, status: number): void;
}

/** Which frames a tap wants to see. "multicast" is the good frames to a group other than broadcast. */
export type Appetite = "all" | "multicast" | "none";

export interface PlannedTap<Plan> extends Tap {
  /** Called between two frames. */
  follow(plan: Plan): Appetite;
}

export interface TapContext {
  readonly output: RecordWriter;
  /** When the frame that is being recorded arrived: milliseconds on the data clock. */
  timeOf(frame: Frame): number;
}
