import { expect, test } from "vitest";
import { toTicks } from "../../src/clock/clock.ts";
import { MachineClock } from "../../src/clock/machine-clock.ts";
import { VirtualClock } from "../../src/clock/virtual-clock.ts";

test("virtual timers fire in order, each at its own time, and may set others", async () => {
  const clock = new VirtualClock();
  const fired = [];
  const note = (name) => () => void fired.push([name, clock.now()]);
  clock.at(30, note("last"));
  clock.at(10, () => void clock.at(20, note("set later")));
  clock.at(20, note("set first"));
  clock.at(25, note("cancelled")).cancel();
  clock.at(31, note("not due"));
  await clock.advanceTo(30);
  await clock.advanceTo(5);
  expect(fired).toEqual([
    ["set first", 20],
    ["set later", 20],
    ["last", 30],
  ]);
  expect(clock.now()).toBe(30);
});

test("a machine timer is never early, even one beyond what setTimeout takes", async () => {
  const clock = new MachineClock();
  let distantHasFired = false;
  const distant = clock.at(2 ** 32, () => {
    distantHasFired = true;
  });
  const firedAt = await new Promise((resolve) => clock.at(20.5, () => resolve(clock.now())));
  distant.cancel();
  expect(firedAt).toBeGreaterThanOrEqual(20.5);
  expect(distantHasFired).toBe(false);
});

test("ticks wrap after 497 days", () => {
  expect([toTicks(19), toTicks(2 ** 32 * 10 - 1), toTicks(2 ** 32 * 10 + 50)]).toEqual([1, 2 ** 32 - 1, 5]);
});
