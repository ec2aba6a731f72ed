// Corrects the timestamps of a feed whose clock jumped. Whether a jump lasts shows only in the frames after it.
import { Frame, NO_TIME } from "../frame.ts";
import { FrameBuffer } from "../frame-buffer.ts";
import type { FrameRun } from "../frame-run.ts";
import type { Feed } from "./feed.ts";

/** Times are in microseconds. Frames from several queues or interfaces are out of order by less than this. */
const JUMP_US = 5e6;
/** How many frames after a jump are consulted. */
const WITNESSES = 8;
const HOUR_US = 3600e6;
/** One interface's frames may be written this much later than another's, since each has its own buffer and clock. */
const INTERFACE_LAG_US = HOUR_US;
/** Interfaces are told apart by the low bits of their number in the section. */
const INTERFACE_SLOTS = 1024;

/**
 * At either end of a file, a gap has witnesses on one side only. Up to two frames beyond it are strays if there are three
 * times as many on the other side, and the gap is a hundred times as long as those frames take.
 */
const EDGE_FRAMES = 2;
const EDGE_MAJORITY = 3;
const STRAY_SPANS = 100;
/** The least such gap. It is longer at the start, where only the time that the witnesses take is known. */
const STRAY_AT_END_US = 6 * HOUR_US;
const STRAY_AT_START_US = 30 * 24 * HOUR_US;
/** Any other gap near an end counts as real, but gets a warning if it is over an hour and ten times the span beside it. */
const DOUBTFUL_SPANS = 10;

/** A stray timestamp becomes NO_TIME. After a lasting step back, later timestamps are moved forward by the step. */
export class SteadyFeed implements Feed {
  readonly isAtHand: boolean | undefined;
  /** Added to each timestamp. `first`, `latest` and `steppedAt` include it. */
  private offset = 0;
  private first = NO_TIME;
  private latest = NO_TIME;
  /** Where the last step back came, and its size. */
  private steppedAt = NO_TIME;
  private step = 0;
  /** A ring of copies: a frame that jumped, and its witnesses. */
  private readonly slots = Array.from({ length: 1 + WITNESSES }, () => ({
    frame: new Frame(),
    buffer: new FrameBuffer(),
  }));
  private head = 0;
  private held = 0;
  private hasEnded = false;
  private hasWarned = false;
  private hasWarnedOfGap = false;
  /** How many frames have been passed on. */
  private passed = 0;
  /** The last trusted timestamp of each interface, without `offset`. */
  private readonly lastTimes = new Float64Array(INTERFACE_SLOTS).fill(NO_TIME);

  constructor(
    private readonly feed: Feed,
    /** Called once at most for corrections, and once for a doubtful gap. The message is printed after the file's name. */
    private readonly warn: (message: string) => void,
  ) {
    this.isAtHand = feed.isAtHand;
  }

  async fill(): Promise<boolean> {
    this.hasEnded ||= !(await this.feed.fill());
    return !this.hasEnded || this.held > 0;
  }

  next(frame: Frame): boolean {
    if (this.held === 0) {
      if (this.hasEnded || !this.feed.next(frame)) return false;
      if (this.passSteady(frame)) {
        this.passed++;
        return true;
      }
      this.hold(frame);
    }
    return this.nextHeld(frame);
  }

  nextRun(run: FrameRun): void {
    if (this.held > 0 || this.hasEnded || this.offset !== 0 || this.latest === NO_TIME) return;
    // No two frames in this range are a jump apart.
    run.earliest = this.latest - JUMP_US / 2;
    run.latest = this.latest + JUMP_US / 2;
    this.feed.nextRun?.(run);
    const { count, times } = run;
    if (count === 0) return;
    let { latest } = this;
    for (let i = 0; i < count; i++) if (times[i] > latest) latest = times[i];
    this.latest = latest;
    this.lastTimes[run.interfaceId & (INTERFACE_SLOTS - 1)] = times[count - 1];
    this.passed += count;
  }

  close(): void {
    this.feed.close();
  }

  /** Returns false, and leaves its time unchanged, if its timestamp has jumped. */
  private passSteady(frame: Frame): boolean {
    frame.stamp = frame.time;
    const time = frame.time + this.offset;
    const lead = time - this.latest;
    const slot = frame.interfaceId & (INTERFACE_SLOTS - 1);
    // A frame that is behind the other interfaces, but not behind its own, has not jumped.
    const isSteady = lead <= JUMP_US && (lead >= -JUMP_US || frame.time >= this.lastTimes[slot] - JUMP_US);
    if (time === NO_TIME || !isSteady) return time === NO_TIME;
    if (lead > 0) this.latest = time;
    this.lastTimes[slot] = frame.time;
    frame.time = time;
    return true;
  }

  private nextHeld(frame: Frame): boolean {
    const oldest = this.slotAt(0).frame;
    if (!this.passSteady(oldest)) {
      while (this.held <= WITNESSES && !this.hasEnded && this.feed.next(frame)) this.hold(frame);
      // A pipe may stay silent, so it is judged by the witnesses that have arrived.
      if (this.held <= WITNESSES && !this.hasEnded && this.isAtHand) return false;
      const time = oldest.time + this.offset;
      oldest.time = time > this.latest ? this.judgeJumpAhead(time) : this.judgeJumpBack(time);
    }
    frame.copyFields(oldest);
    this.head = (this.head + 1) % this.slots.length;
    this.held--;
    this.passed++;
    return true;
  }

  /** This and `judgeJumpBack` return the time that the frame gets. */
  private judgeJumpAhead(time: number): number {
    const { latest } = this;
    const lead = time - latest;
    if (this.isStrayAhead(time)) {
      this.warnOnce("has a timestamp far ahead of its neighbours; such a frame is counted at their time");
      return NO_TIME;
    }
    if (latest === NO_TIME && this.isStrayAtStart(time)) {
      this.warnOnce("starts with a timestamp far behind its neighbours; such a frame is counted at their time");
      return NO_TIME;
    }
    if (this.first === NO_TIME) this.first = time;
    else this.warnIfDoubtful(time);
    this.trustOldest();
    // A clock that returns to where it was before it stepped back has not been silent for that long.
    const unstepped = time - this.step;
    const hasReturned = 2 * lead > this.step && unstepped >= this.steppedAt - JUMP_US && unstepped <= latest + JUMP_US;
    if (this.step > 0 && hasReturned) {
      this.latest = Math.max(latest, unstepped);
      this.offset -= time - this.latest;
      this.step = 0;
    } else this.latest = time;
    return this.latest;
  }

  private judgeJumpBack(time: number): number {
    const { latest } = this;
    // If the next frame is nearer to the old time than to this one, this one does not tell the size of the step.
    const isNextNear = this.held > 1 && this.timeAt(1) < (time + latest) / 2;
    if (!isNextNear || this.vote(NO_TIME, latest - JUMP_US) <= 0) return time;
    this.trustOldest();
    this.step = latest - time;
    this.steppedAt = latest;
    this.offset += this.step;
    this.warnOnce(`has timestamps that step back by ${Math.round(this.step / 1e6)} s; time goes on from where it was`);
    return latest;
  }

  private isStrayAhead(time: number): boolean {
    const { latest, held } = this;
    const lead = time - latest;
    const margin = this.vote(latest - JUMP_US, time - JUMP_US, time - INTERFACE_LAG_US);
    if (margin > 0) return true;
    if (!this.hasEnded || latest === NO_TIME) return false;
    // No later frame can break a tie, so the witnesses that are back at the earlier time decide.
    if (margin === 0 && this.hasWitnessBefore(time - INTERFACE_LAG_US)) return true;
    const isFew = held <= EDGE_FRAMES && this.passed >= EDGE_MAJORITY * held;
    return isFew && lead > Math.max(STRAY_AT_END_US, STRAY_SPANS * (latest - this.first));
  }

  private isStrayAtStart(time: number): boolean {
    for (let strays = 1; strays <= EDGE_FRAMES && this.held - strays >= EDGE_MAJORITY * strays; strays++) {
      const gap = this.timeAt(strays) - time;
      if (gap > Math.max(STRAY_AT_START_US, STRAY_SPANS * this.spanFrom(strays))) return true;
    }
    return false;
  }

  private warnIfDoubtful(time: number): void {
    const gap = time - this.latest;
    const isNearEnd = this.passed <= WITNESSES || (this.hasEnded && this.held <= WITNESSES);
    const span = Math.max(this.latest - this.first, this.spanFrom(0));
    if (this.hasWarnedOfGap || !isNearEnd || gap <= Math.max(HOUR_US, DOUBTFUL_SPANS * span)) return;
    this.hasWarnedOfGap = true;
    this.warn(
      `has a gap of ${Math.round(gap / 1e6)} s before frame ${this.passed + 1}, which is counted as silence ` +
        "(if the timestamps on one side of it are wrong, remove those frames with editcap)",
    );
  }

  /** How far apart the held frames from `position` on are. */
  private spanFrom(position: number): number {
    const first = this.timeAt(position);
    let span = 0;
    for (let later = position + 1; later < this.held; later++) {
      if (this.timeAt(later) !== NO_TIME) span = Math.max(span, Math.abs(this.timeAt(later) - first));
    }
    return span;
  }

  private hasWitnessBefore(time: number): boolean {
    for (let position = 1; position < this.held; position++) {
      if (this.timeAt(position) >= this.latest - JUMP_US && this.timeAt(position) < time) return true;
    }
    return false;
  }

  /**
   * The witnesses whose time is in the range, less those whose time is not. A witness of another interface than the
   * oldest frame's has no vote if its time is `laggingFrom` or later and in the range, since that interface may only lag.
   */
  private vote(from: number, to: number, laggingFrom = to): number {
    const { interfaceId } = this.slotAt(0).frame;
    let margin = 0;
    for (let position = 1; position < this.held; position++) {
      const time = this.timeAt(position);
      if (time === NO_TIME) continue;
      const isOfOther = ((this.slotAt(position).frame.interfaceId ^ interfaceId) & (INTERFACE_SLOTS - 1)) !== 0;
      if (time < from || time >= to) margin--;
      else if (!isOfOther || time < laggingFrom) margin++;
    }
    return margin;
  }

  private timeAt(position: number): number {
    return this.slotAt(position).frame.time + this.offset;
  }

  private trustOldest(): void {
    const { interfaceId, time } = this.slotAt(0).frame;
    this.lastTimes[interfaceId & (INTERFACE_SLOTS - 1)] = time;
  }

  private hold(frame: Frame): void {
    const slot = this.slotAt(this.held++);
    slot.frame.copyFields(frame);
    slot.buffer.adopt(slot.frame);
  }

  private slotAt(position: number): { readonly frame: Frame; readonly buffer: FrameBuffer } {
    return this.slots[(this.head + position) % this.slots.length];
  }

  private warnOnce(message: string): void {
    if (!this.hasWarned) this.warn(message);
    this.hasWarned = true;
  }
}
