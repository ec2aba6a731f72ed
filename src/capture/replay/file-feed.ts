import type { ByteRange } from "../file/byte-source.ts";
import { CaptureInput } from "../file/capture-input.ts";
import { CaptureParser } from "../file/capture-parser.ts";
import { sectionOf } from "../file/format.ts";
import { uncountedLinkType } from "../file/recognise.ts";
import { Window } from "../file/window.ts";
import { Reread } from "../file-spec.ts";
import { Frame, FrameFlag, NO_TIME } from "../frame.ts";
import type { FrameRun } from "../frame-run.ts";
import type { FrameSink } from "../frame-sink.ts";
import { describeLinkType, type Medium, mediumOf } from "../link-types.ts";
import { Total } from "../totals.ts";
import { FcsScout, ignoreDamage } from "./fcs-scout.ts";
import type { Feed } from "./feed.ts";

const NO_INTERFACE = -1;
const CUT_OFF_PART = "has a joined file that is cut off in the middle of a record; all whole frames are counted";

export interface FileFeedOptions {
  readonly path: string;
  /** Given to read one part of a joined file. */
  readonly range?: ByteRange;
  readonly isPipe: boolean;
  readonly medium: Medium;
  /** Whether another source counts the file's other medium. */
  readonly isShared: boolean;
  /** For a pipe that may turn out to be an ATM link. Nothing is counted before the promise settles. */
  changeMedium?(medium: Medium): Promise<void>;
  /** When it meets one of these, the feed calls `onStop` and ends. */
  readonly stopsFor: readonly Reread[];
  onStop(cause: Reread): void;
  readonly sink: FrameSink;
  /** Of the file as it is stored. */
  onProgress(octetsRead: number): void;
  /** The message is printed after the file's name. */
  warn(message: string): void;
}

/** One pass through a capture file or a pipe. */
export class FileFeed implements Feed {
  readonly isAtHand: boolean;
  private readonly parser: CaptureParser;
  private readonly input: CaptureInput;
  private readonly scout: FcsScout;
  /** The interface of the last frame, if its vote on the FCS is over, and the flag that its frames get. */
  private settledInterface = NO_INTERFACE;
  private fcsFlag = 0;
  /** A frame of a regular file that waits for the scout. The window stays as it is meanwhile. */
  private readonly waiting = new Frame();
  private isWaiting = false;
  /** These three are for a pipe. The spare window takes copies of what has arrived, to look ahead in. */
  private spareWindow: Window | undefined;
  private haveArrivalsVoted = false;
  private isMediumKnown = false;
  private hasWarnedOfSkips = false;
  /** The latest section, or part of a joined file, that has had a timestamp, and its first one. */
  private section = -1;
  private sectionTime = NO_TIME;
  private isUnordered = false;
  private isStopping = false;

  constructor(private readonly options: FileFeedOptions) {
    const { output, fcs } = options.sink;
    this.parser = new CaptureParser(
      options.medium,
      (frames) => output.countLoss(Total.LostInNic, frames),
      () => output.tally[Total.Skipped]++,
      options.isShared,
      new Window(options.range?.start),
    );
    this.input = new CaptureInput(options.path, options.isPipe, this.parser.input, options.range);
    this.scout = new FcsScout(fcs);
    this.isAtHand = !options.isPipe;
  }

  async fill(): Promise<boolean> {
    const { parser, input, options } = this;
    if (this.isWaiting) {
      await this.scout.readAhead(options.path, options.range, this.waiting.interfaceId);
      return true;
    }
    if (this.isStopping || (parser.hasSecondMedium && options.stopsFor.includes(Reread.SecondMedium))) {
      options.onStop(this.isStopping ? Reread.UnorderedParts : Reread.SecondMedium);
      return false;
    }
    // A file may have countable frames joined to it. A pipe may never end, so it is refused by its first header.
    const uncounted = options.isPipe && !parser.hasFrames ? parser.uncountedLinkType : undefined;
    if (uncounted !== undefined) throw uncountedLinkType(uncounted);
    this.warnOfSkips();
    if (parser.hasCutOffPart) options.warn(CUT_OFF_PART);
    parser.hasCutOffPart = false;
    const count = await input.fill();
    options.onProgress(input.octetsRead);
    this.haveArrivalsVoted = false;
    if (options.changeMedium && !this.isMediumKnown && this.findMedium() === "atm") {
      parser.medium = "atm";
      await options.changeMedium("atm");
    }
    if (count > 0 || parser.resume()) return true;
    if (parser.finish() || input.isCutOff) {
      options.warn(
        options.range ? CUT_OFF_PART : "is cut off in the middle of a record; the frames before that are counted",
      );
    }
    return false;
  }

  next(frame: Frame): boolean {
    if (this.isStopping) return false;
    if (this.isWaiting) frame.copyFields(this.waiting);
    else if (!this.parser.next(frame)) return false;
    if (frame.interfaceId !== this.settledInterface && !(this.checkOrder(frame) && this.judgeFcs(frame))) return false;
    frame.flags |= this.fcsFlag;
    return true;
  }

  nextRun(run: FrameRun): void {
    if (this.isStopping || this.isWaiting || this.settledInterface === NO_INTERFACE) return;
    run.interfaceId = this.settledInterface;
    this.parser.nextRun(run);
    run.flags |= this.fcsFlag;
  }

  close(): void {
    this.input.close();
    this.scout.close();
  }

  /** Notices a part of a joined file that starts before the previous part. Returns false if the feed stops for that. */
  private checkOrder({ interfaceId, time }: Frame): boolean {
    const section = sectionOf(interfaceId);
    if (section === this.section || time === NO_TIME) return true;
    const isEarlier = time < this.sectionTime;
    this.section = section;
    this.sectionTime = time;
    if (!isEarlier || this.isUnordered) return true;
    this.isUnordered = true;
    this.isStopping = this.options.stopsFor.includes(Reread.UnorderedParts) && !this.input.isCompressed;
    if (!this.isStopping && !this.options.isPipe) {
      this.options.warn(
        "was joined from files that are not in time order, and is read as it is (give the files as a folder, or sort it with reordercap)",
      );
    }
    return !this.isStopping;
  }

  /** Returns false if the frame has to wait for `fill`. */
  private judgeFcs(frame: Frame): boolean {
    const { scout } = this;
    const { interfaceId } = frame;
    const policy = scout.policyOf(interfaceId);
    const isSettled = this.parser.medium === "atm" || scout.isSettled(interfaceId);
    this.isWaiting = !isSettled && this.isAtHand;
    if (this.isWaiting) this.waiting.copyFields(frame);
    else if (!isSettled && !this.haveArrivalsVoted) {
      scout.voteOnArrived(frame, this.lookAhead("ethernet"));
      this.haveArrivalsVoted = true;
    }
    this.settledInterface = isSettled ? interfaceId : NO_INTERFACE;
    this.fcsFlag = policy.isFound ? FrameFlag.FoundFcs : 0;
    return !this.isWaiting;
  }

  /** A pipe's medium shows in its header or its first frame. */
  private findMedium(): Medium | undefined {
    const ahead = this.lookAhead("any");
    const frame = new Frame();
    let medium: Medium | undefined;
    try {
      medium = ahead.next(frame) ? mediumOf(frame.linkType) : ahead.declaredMedium;
    } catch (error) {
      ignoreDamage(error);
    }
    this.isMediumKnown = medium !== undefined;
    return medium;
  }

  private lookAhead(medium: Medium | "any"): CaptureParser {
    this.spareWindow ??= new Window();
    return this.parser.fork(medium, this.spareWindow);
  }

  /** Not before a frame was counted: a file without any is refused with an error that names the link type. */
  private warnOfSkips(): void {
    const { skippedLinkType, hasFrames } = this.parser;
    if (this.hasWarnedOfSkips || skippedLinkType === undefined || !hasFrames) return;
    this.hasWarnedOfSkips = true;
    this.options.warn(`has frames of ${describeLinkType(skippedLinkType)}; they are skipped`);
  }
}
