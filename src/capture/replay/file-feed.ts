import { setImmediate as nextTurn } from "node:timers/promises";
import type { FcsPolicy } from "../fcs.ts";
import { CaptureInput } from "../file/capture-input.ts";
import { CaptureParser } from "../file/capture-parser.ts";
import { FormatError } from "../file/format.ts";
import { Frame } from "../frame.ts";
import { describeLinkType, type Medium, mediumOf } from "../link-types.ts";
import type { Progress } from "../progress.ts";
import type { Recorder } from "../recorder.ts";
import { Total } from "../records.ts";
import type { Feed } from "./feed.ts";

/** Parses ahead of the counting, to find the medium and to vote on the FCS before the first frame is counted. */
class Scout {
  readonly parser: CaptureParser;
  /** Of the source, once its header or its first frame has come. */
  medium: Medium | undefined;
  private readonly frame = new Frame();
  private hasFailed = false;

  constructor(
    private readonly policy: FcsPolicy,
    medium: Medium | "any",
  ) {
    this.parser = new CaptureParser(medium);
  }

  get isNeeded(): boolean {
    return (this.medium === undefined || (this.medium === "ethernet" && this.policy.isUndecided)) && !this.hasFailed;
  }

  vote(): void {
    try {
      while (this.isNeeded && this.parser.next(this.frame)) {
        this.medium ??= mediumOf(this.frame.linkType);
        if (this.policy.isUndecided) this.policy.vote(this.frame);
      }
      this.medium ??= this.parser.declaredMedium;
    } catch (error) {
      this.giveUp(error);
    }
  }

  /** A regular file is read as far as the vote needs, however far that is. */
  async readAhead(path: string): Promise<void> {
    const input = new CaptureInput(path, false, this.parser.input);
    try {
      while (this.isNeeded && (await input.fill()) > 0) {
        this.vote();
        // Frames that are cut short do not vote, so this can take as long as the counting. The worker must stay alive.
        if (this.isNeeded) await nextTurn();
      }
    } catch (error) {
      this.giveUp(error);
    } finally {
      input.close();
    }
  }

  /** The counting meets the same damage later, after the frames before it, and reports it. */
  private giveUp(error: unknown): void {
    if (!(error instanceof FormatError)) throw error;
    this.hasFailed = true;
  }
}

export interface FileFeedOptions {
  readonly path: string;
  readonly isPipe: boolean;
  readonly medium: Medium;
  /** Whether another source counts the file's other medium. */
  readonly isShared: boolean;
  /** For a pipe that may turn out to be an ATM link. Nothing is counted before the promise settles. */
  becomeAtm?(): Promise<void>;
  readonly recorder: Recorder;
  readonly progress: Progress;
  /** The message follows the file's name. */
  warn(message: string): void;
}

/** One pass through a capture file or a pipe. */
export class FileFeed implements Feed {
  readonly isAtHand: boolean;
  private readonly parser: CaptureParser;
  private readonly input: CaptureInput;
  private scout: Scout | undefined;
  private hasWarnedOfSkips = false;

  constructor(private readonly options: FileFeedOptions) {
    const { output, fcs } = options.recorder;
    this.parser = new CaptureParser(
      options.medium,
      (frames) => output.countLoss(Total.LostInNic, frames),
      () => output.tally[Total.Skipped]++,
      options.isShared,
    );
    this.input = new CaptureInput(options.path, options.isPipe, this.parser.input);
    this.scout = new Scout(fcs, options.becomeAtm ? "any" : options.medium);
    this.isAtHand = !options.isPipe;
  }

  async fill(): Promise<boolean> {
    const { parser, input, options } = this;
    if (this.scout && !options.isPipe) {
      await this.scout.readAhead(options.path);
      this.scout = undefined;
    }
    this.warnOfSkips();
    const count = await input.fill();
    options.progress.octetsRead = input.octetsRead;
    if (count > 0 && this.scout?.isNeeded) {
      this.scout.parser.input.append(parser.input.bytes.subarray(parser.input.end - count, parser.input.end));
      this.scout.vote();
      if (this.scout.medium === "atm" && parser.medium !== "atm" && options.becomeAtm) {
        parser.medium = "atm";
        await options.becomeAtm();
      }
    }
    if (count === 0 && (parser.finish() || input.isCutOff)) {
      options.warn("is cut off in the middle of a record; the frames before that are counted");
    }
    return count > 0;
  }

  next(frame: Frame): boolean {
    return this.parser.next(frame);
  }

  close(): void {
    this.input.close();
  }

  /** Not before a frame was counted: a file without any is refused, which says the same. */
  private warnOfSkips(): void {
    const { skippedLinkType, hasFrames } = this.parser;
    if (this.hasWarnedOfSkips || skippedLinkType === undefined || !hasFrames) return;
    this.hasWarnedOfSkips = true;
    this.options.warn(`has frames of ${describeLinkType(skippedLinkType)}; they are skipped`);
  }
}
