// Corrects the timestamps of a feed whose clock jumped. Whether a jump lasts shows only in the frames after it.
import { Frame, NO_TIME } from "../frame.ts";
import { FrameBuffer } from "../frame-buffer.ts";
import type { Feed } from "./feed.ts";

/** Times are in microseconds. Frames from several queues or interfaces are out of order by less than this. */
const JUMP_US = 5e6;
/** How many frames after a jump are consulted. */
const WITNESSES = 8;
/** The last frame has no witnesses. It is a stray if it is a day ahead, and a hundred times the span before it. */
const LAST_JUMP_US = 86_400e6;
const LAST_JUMP_SPANS = 100;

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
  private hasFewFrames = true;

  constructor(
    private readonly feed: Feed,
    /** Called once at most. The message follows the file's name. */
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
      if (this.passSteady(frame)) return true;
      this.hold(frame);
    }
    return this.nextHeld(frame);
  }

  close(): void {
    this.feed.close();
  }

  /** Returns false, and leaves the frame unchanged, if its timestamp has jumped. */
  private passSteady(frame: Frame): boolean {
    const time = frame.time + this.offset;
    const lead = time - this.latest;
    if (!(lead <= JUMP_US && lead >= -JUMP_US)) return time === NO_TIME;
    if (lead > 0) this.latest = time;
    frame.time = time;
    return true;
  }

  private nextHeld(frame: Frame): boolean {
    const oldest = this.slotAt(0).frame;
    if (!this.passSteady(oldest)) {
      while (this.held <= WITNESSES && !this.hasEnded && this.feed.next(frame)) this.hold(frame);
      // A pipe may stay silent, so it is judged by the witnesses that have arrived.
      if (this.held <= WITNESSES && !this.hasEnded && this.isAtHand) return false;
      if (this.held > WITNESSES) this.hasFewFrames = false;
      const time = oldest.time + this.offset;
      oldest.time = time > this.latest ? this.judgeJumpAhead(time) : this.judgeJumpBack(time);
    }
    frame.copyFields(oldest);
    this.head = (this.head + 1) % this.slots.length;
    this.held--;
    return true;
  }

  /** This and `judgeJumpBack` return the time that the frame gets. */
  private judgeJumpAhead(time: number): number {
    const { latest } = this;
    const lead = time - latest;
    const isStrayAtEnd =
      this.hasEnded &&
      this.held === 1 &&
      !this.hasFewFrames &&
      lead > Math.max(LAST_JUMP_US, LAST_JUMP_SPANS * (latest - this.first));
    if (isStrayAtEnd || this.areMostWitnessesIn(latest - JUMP_US, time - JUMP_US)) {
      this.warnOnce("has a timestamp far ahead of its neighbours; such a frame is counted at their time");
      return NO_TIME;
    }
    if (this.first === NO_TIME) this.first = time;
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
    // If the next frame is nearer to the old time than to this one, this one is no measure of the step.
    const isFollowed = this.held > 1 && this.slotAt(1).frame.time + this.offset < (time + latest) / 2;
    if (!isFollowed || !this.areMostWitnessesIn(NO_TIME, latest - JUMP_US)) return time;
    this.step = latest - time;
    this.steppedAt = latest;
    this.offset += this.step;
    this.warnOnce(`has timestamps that step back by ${Math.round(this.step / 1e6)} s; time goes on from where it was`);
    return latest;
  }

  private areMostWitnessesIn(from: number, to: number): boolean {
    let balance = 0;
    for (let place = 1; place < this.held; place++) {
      const time = this.slotAt(place).frame.time + this.offset;
      if (time !== NO_TIME) balance += time >= from && time < to ? 1 : -1;
    }
    return balance > 0;
  }

  private hold(frame: Frame): void {
    const slot = this.slotAt(this.held++);
    slot.frame.copyFields(frame);
    slot.buffer.adopt(slot.frame);
  }

  private slotAt(place: number): { readonly frame: Frame; readonly buffer: FrameBuffer } {
    return this.slots[(this.head + place) % this.slots.length];
  }

  private warnOnce(message: string): void {
    if (!this.hasWarned) this.warn(message);
    this.hasWarned = true;
  }
}
