import type { Clock } from "../../clock/clock.ts";
import type { Frame } from "../frame.ts";

const CLOCK_STEP_MS = 20;

/** The kernel stamps frames with the time of day. This puts them on the data clock. */
export class TimeOfDay {
  private atZero = 0;

  constructor(private readonly clock: Clock) {}

  /** Call it now and then. Only a real step is followed, so that the gaps between frames are not blurred by rounding. */
  follow(): void {
    const atZero = Date.now() - this.clock.now();
    if (Math.abs(atZero - this.atZero) > CLOCK_STEP_MS) this.atZero = atZero;
  }

  timeOf(frame: Frame): number {
    return frame.time / 1000 - this.atZero;
  }
}
