import { endsInValidFcs } from "../decode/ethernet.ts";
import type { Decapsulator } from "./decapsulator.ts";
import { type Frame, FrameFlag } from "./frame.ts";

export type FcsMode = "auto" | "present" | "absent";

const VOTERS = 16;

/** Decides which frames of a source end in an FCS. Real captures often have one and do not say so. */
export class FcsPolicy {
  /** A frame that has one of these flags has an FCS. */
  flags: number;
  private votes = 0;
  private validVotes = 0;

  constructor(
    private readonly mode: FcsMode,
    private readonly decapsulator?: Decapsulator,
  ) {
    this.flags = mode === "present" ? FrameFlag.MayHaveFcs : mode === "auto" ? FrameFlag.DeclaresFcs : 0;
  }

  /** While this holds, frames should be shown to `vote` before they are counted. */
  get isUndecided(): boolean {
    return this.mode === "auto" && this.votes < VOTERS;
  }

  vote(arrived: Frame): void {
    const frame = this.decapsulator ? this.decapsulator.unwrap(arrived) : arrived;
    if (!frame || !(frame.flags & FrameFlag.MayHaveFcs) || frame.captured < frame.length) return;
    this.votes++;
    // Frames that declare an FCS say nothing about those from another interface that do not.
    if (!(frame.flags & FrameFlag.DeclaresFcs) && endsInValidFcs(frame.bytes, frame.start, frame.length)) {
      this.validVotes++;
    }
    this.flags = 2 * this.validVotes > this.votes ? FrameFlag.MayHaveFcs : FrameFlag.DeclaresFcs;
  }
}
