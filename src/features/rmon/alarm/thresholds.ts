export type Direction = "rising" | "falling";
export type StartupAlarm = "risingAlarm" | "fallingAlarm" | "risingOrFallingAlarm";

/** The hysteresis of RFC 2819's alarms. */
export class Thresholds {
  private previous: bigint | undefined;
  private readonly isArmed = { rising: true, falling: true };

  constructor(
    readonly levels: Readonly<Record<Direction, bigint>>,
    private readonly startup: StartupAlarm,
  ) {}

  /** Takes the next sample, and says which thresholds it crosses. */
  crossedBy(sample: bigint): Direction[] {
    const { previous, isArmed, levels, startup } = this;
    const isHigh = sample >= levels.rising;
    const isLow = sample <= levels.falling;
    const wasHigh = previous === undefined ? startup === "fallingAlarm" : previous >= levels.rising;
    const wasLow = previous === undefined ? startup === "risingAlarm" : previous <= levels.falling;
    this.previous = sample;
    if (isLow && !isHigh) isArmed.rising = true;
    if (isHigh && !isLow) isArmed.falling = true;

    const crossed: Direction[] = [];
    if (isHigh && !wasHigh && isArmed.rising) crossed.push("rising");
    if (isLow && !wasLow && isArmed.falling) crossed.push("falling");
    for (const direction of crossed) isArmed[direction] = false;
    return crossed;
  }
}
