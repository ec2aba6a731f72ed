import { endsInValidFcs } from "../codec/ethernet.ts";
import type { Decapsulator } from "./decapsulator.ts";
import { type Frame, FrameFlag } from "./frame.ts";

export type FcsMode = "auto" | "present" | "absent";

const VOTERS = 16;
const KNOWN_FCS = FrameFlag.DeclaresFcs | FrameFlag.FoundFcs;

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
    this.flags = mode === "present" ? FrameFlag.MayHaveFcs : mode === "auto" ? KNOWN_FCS : 0;
  }

  /** A policy with a vote of its own. Give FoundFcs to the interface's frames if that one `isFound`. */
  forInterface(): FcsPolicy {
    return new FcsPolicy(this.mode, this.decapsulator);
  }

  get isFound(): boolean {
    return 2 * this.validVotes > this.votes;
  }

  /** While this holds, frames should be shown to `vote` before they are counted. */
  get isUndecided(): boolean {
    return this.mode === "auto" && this.votes < VOTERS;
  }

  vote(arrived: Frame): void {
    const frame = this.decapsulator ? this.decapsulator.unwrap(arrived) : arrived;
    // A link without Ethernet headers has no FCS to find. A tunnel may carry frames as well as bare packets.
    if (frame === arrived && frame.flags & FrameFlag.MadeUpHeader) this.votes++;
    if (!frame || !(frame.flags & FrameFlag.MayHaveFcs) || frame.captured < frame.length) return;
    this.votes++;
    // Frames that declare an FCS say nothing about those from another interface that do not.
    if (!(frame.flags & FrameFlag.DeclaresFcs) && endsInValidFcs(frame.bytes, frame.start, frame.length)) {
      this.validVotes++;
    }
    this.flags = this.isFound ? FrameFlag.MayHaveFcs : KNOWN_FCS;
  }
}
