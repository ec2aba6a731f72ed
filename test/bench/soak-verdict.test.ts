import { expect, test } from "vitest";
import { addsUp, atLeast, atMost, between, exactly, flat } from "../../bench/soak/verdict.ts";

const quarters = (...levels) => levels.flatMap((level) => Array(5).fill(level));
const memory = (samples) => flat("", samples, (before) => 1.1 * before);

test.each([
  ["a count that is one off", exactly("", 5, 5), exactly("", 6, 5)],
  ["a counter that is missing", atMost("", 0, 5), atMost("", Number.NaN, 5)],
  ["a fault that had no effect", atLeast("", 1, 1), atLeast("", 0, 1)],
  ["a count below its range", between("", 3, 3, 5), between("", 2, 3, 5)],
  ["a frame that is nowhere", addsUp("", [7, 3], 10), addsUp("", [7, 2], 10)],
  ["a frame that counts twice", addsUp("", [7, 3], 10), addsUp("", [8, 3], 10)],
  ["growth after the first quarter", memory(quarters(10, 100, 100, 109)), memory(quarters(100, 100, 106, 112))],
  ["a quarter without samples", memory(quarters(1, 1, Number.NaN, 1)), memory(quarters(1, 1, 1, Number.NaN))],
])("the soak fails for %s", (_, right, wrong) => {
  expect([right.isWrong, wrong.isWrong]).toEqual([false, true]);
});
