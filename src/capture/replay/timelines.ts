// When the frames of a feed are counted, and what the data clock says then.
import { setTimeout as sleep } from "node:timers/promises";
import { type Clock, toTicks } from "../../clock/clock.ts";
import { type Frame, NO_TIME } from "../frame.ts";
import type { SinkOutput } from "../frame-sink.ts";
import type { Progress } from "../progress.ts";

export interface Timeline {
  /** The data clock at the frame that was admitted last: in milliseconds, and in ticks as a signed 32-bit number. */
  readonly now: number;
  readonly ticks: number;
  /** Called between bursts of frames. */
  sync(): void;
  /** Whether the frame may be counted now. If not, await `wait` and ask again. */
  admit(frame: Frame): boolean;
  wait(): Promise<void>;
  /** The feed starts again from its first frame. */
  rewind?(): void;
}

/** Frames are counted as they come, at the machine's time. */
export class ArrivalTimeline implements Timeline {
  now = 0;
  ticks = 0;

  constructor(protected readonly clock: Clock) {}

  sync(): void {
    this.now = this.clock.now();
    this.ticks = toTicks(this.now) | 0;
  }

  admit(_frame: Frame): boolean {
    return true;
  }

  async wait(): Promise<void> {}
}

/** Sleeping for every frame would cost more than counting it. */
const SHORTEST_SLEEP_MS = 4;
/** A longer gap is taken for a device that set its clock, and is skipped. */
const LONGEST_GAP_US = 3600e6;
/** Between two passes of a file that has no gaps of its own to go by. */
const DEFAULT_GAP_US = 1e6;

/** Frames are counted at the pace of their timestamps, at the machine's time. */
export class PacedTimeline extends ArrivalTimeline {
  /** Microseconds of the feed's time: how much has been scheduled, and how much has passed. */
  private scheduled = 0;
  private passed = 0;
  private startedAt: number | undefined;
  private latest = NO_TIME;
  private passStart = 0;
  private gaps = 0;

  constructor(
    clock: Clock,
    private readonly speed: number,
  ) {
    super(clock);
  }

  override sync(): void {
    super.sync();
    if (this.startedAt !== undefined) this.passed = (this.now - this.startedAt) * 1000 * this.speed;
  }

  override admit(frame: Frame): boolean {
    this.startedAt ??= this.clock.now();
    if (frame.time > this.latest) {
      if (frame.time - this.latest <= LONGEST_GAP_US) {
        this.scheduled += frame.time - this.latest;
        this.gaps++;
      }
      this.latest = frame.time;
    }
    return this.scheduled <= this.passed;
  }

  override wait(): Promise<void> {
    const remaining = (this.scheduled - this.passed) / 1000 / this.speed;
    return sleep(Math.min(Math.max(remaining, SHORTEST_SLEEP_MS), 60_000));
  }

  /** The next pass starts after an average gap. */
  rewind(): void {
    this.scheduled += this.gaps > 0 ? (this.scheduled - this.passStart) / this.gaps : DEFAULT_GAP_US;
    this.passStart = this.scheduled;
    this.gaps = 0;
    this.latest = NO_TIME;
  }
}

/** About 285 years. Beyond it a period no longer adds to a deadline, so such a timestamp is taken for none. */
const FARTHEST_US = Number.MAX_SAFE_INTEGER;

/** The file's timestamps are the data clock. Reading stops before the first frame at or after the deadline. */
export class FileTimeline implements Timeline {
  ticks = 0;
  /** Microseconds since the first frame. */
  private elapsed = 0;
  private blockedAt = 0;
  private deadline = 0;
  private origin = NO_TIME;
  private resume: (() => void) | undefined;

  constructor(
    private readonly output: SinkOutput,
    private readonly progress: Progress,
  ) {}

  get now(): number {
    return this.elapsed / 1000;
  }

  setDeadline(time: number): void {
    // Rounded, so that a frame exactly at a deadline is not let through by an error in the last bit.
    this.deadline = Math.min(Math.round(time * 1000), FARTHEST_US);
    if (this.blockedAt < this.deadline) this.resume?.();
  }

  sync(): void {
    this.progress.dataTime = this.now;
  }

  admit(frame: Frame): boolean {
    if (this.origin === NO_TIME && frame.time !== NO_TIME) this.progress.origin = this.origin = frame.time;
    // A frame with an earlier time takes the present one. So does one without, whose offset may be no number at all.
    let { elapsed } = this;
    if (frame.time - this.origin > elapsed) elapsed = frame.time - this.origin;
    if (elapsed >= this.deadline) {
      this.blockedAt = elapsed < FARTHEST_US ? elapsed : this.elapsed;
      return this.blockedAt < this.deadline;
    }
    this.elapsed = elapsed;
    this.ticks = (elapsed / 10_000) | 0;
    return true;
  }

  wait(): Promise<void> {
    this.output.markPause(this.blockedAt / 1000);
    return new Promise((resolve) => {
      this.resume = resolve;
    });
  }
}
