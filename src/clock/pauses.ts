// A heartbeat that detects pauses of the process: SIGSTOP, a frozen VM, a machine that swaps. Frames queue in buffers
// meanwhile, so the counters lag when the process resumes, and then jump.

const HEARTBEAT_MS = 100;
/** A timer of a busy machine can be this late without any pause. */
export const USUAL_DELAY_MS = 250;
/** The backlog of frames is assumed to be counted within this fraction of the pause's length, and within a second. */
const CATCH_UP_PART = 1 / 4;
const LONGEST_CATCH_UP_MS = 1000;

export class Pauses {
  private heartbeat: NodeJS.Timeout | undefined;
  private lastBeat = 0;
  /** The length of the latest pause, in milliseconds. */
  private length = 0;
  private caughtUpAt = Number.NEGATIVE_INFINITY;

  constructor(private readonly now: () => number) {}

  start(): void {
    if (this.heartbeat) return;
    this.lastBeat = this.now();
    this.heartbeat = setInterval(() => this.beat(), HEARTBEAT_MS).unref();
  }

  stop(): void {
    clearInterval(this.heartbeat);
    this.heartbeat = undefined;
  }

  /** The length of the pause that the counters had not caught up with at `time`, or 0. */
  lengthAt(time: number): number {
    // After a pause, the caller's timer may fire before the heartbeat's.
    if (this.heartbeat) this.beat();
    return time < this.caughtUpAt ? this.length : 0;
  }

  private beat(): void {
    const now = this.now();
    const missed = now - this.lastBeat - HEARTBEAT_MS;
    if (missed > USUAL_DELAY_MS) {
      this.length = missed + (this.lastBeat < this.caughtUpAt ? this.length : 0);
      this.caughtUpAt = now + Math.min(CATCH_UP_PART * this.length, LONGEST_CATCH_UP_MS);
    }
    this.lastBeat = now;
  }
}
