import { expect, test } from "vitest";
import { TimeOfDay } from "../../src/capture/live/time-of-day.ts";

test("a late frame changes rows at its own time, a prompt one now, and time never runs backwards", () => {
  const timeOfDay = new TimeOfDay({ now: () => 0 });
  const ticksOf = (stampMs, now) => timeOfDay.ticksOf(1000 * stampMs, now);
  expect([
    ticksOf(950, 1000),
    ticksOf(2000, 9000),
    ticksOf(1500, 9000),
    ticksOf(8990, 9000),
    ticksOf(3_600_000, 9100),
  ]).toEqual([100, 200, 200, 900, 910]);
});
