import { type Clock, toTicks } from "../../clock/clock.ts";
import type { Frame } from "../frame.ts";

const CLOCK_STEP_MS = 20;
/** Longer than a frame waits in the kernel while the probe keeps up. */
const LATE_MS = 250;

/** The kernel stamps frames with the time of day. This puts them on the data clock. */
export class TimeOfDay {
  private atZero = 0;
  private latest = 0;
  private latestChange = 0;

  constructor(private readonly clock: Clock) {}

  /** Call it now and then. The offset changes only at a real step of the clock, so that the gaps between frames are not blurred by rounding. */
  follow(): void {
    const atZero = Date.now() - this.clock.now();
    if (Math.abs(atZero - this.atZero) > CLOCK_STEP_MS) this.atZero = atZero;
  }

  /** A frame that was stamped on the other side of a step lands between the last one and now. */
  timeOf(frame: Frame): number {
    this.latest = Math.max(this.latest, Math.min(frame.time / 1000 - this.atZero, this.clock.now()));
    return this.latest;
  }

  /**
   * The time for the rows that a frame changes, as a record holds it. A frame that is read promptly takes `now`, so that
   * a manager who has just noted sysUpTime for a TimeFilter does not miss the change. A late one takes its own `stamp`.
   */
  ticksOf(stamp: number, now: number): number {
    const arrival = stamp / 1000 - this.atZero;
    this.latestChange = Math.max(this.latestChange, now - arrival > LATE_MS ? arrival : now);
    return toTicks(this.latestChange) | 0;
  }
}
