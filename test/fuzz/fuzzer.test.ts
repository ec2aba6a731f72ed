import { beforeAll, expect, test } from "vitest";
import { bundle } from "../../fuzz/bundle.ts";
import { run } from "../../fuzz/run.ts";

let planted: unknown;
beforeAll(async () => {
  planted = await bundle({ targets: "test/fuzz/planted/targets", instrumented: /planted\/parser/ });
});

const fuzz = (target, others) => run(planted, { target, seed: 1, budget: "short", ...others });
const headline = ({ problem }) => problem.split("\n")[0];

test("finds a crash, a hang and a runaway allocation, each cut down to one message that shows it again", async () => {
  const { findings, coverage } = await fuzz("defects");
  expect(findings.map(headline).sort()).toEqual([
    expect.stringContaining("a hang"),
    expect.stringContaining("a runaway allocation"),
    expect.stringContaining("RangeError"),
  ]);
  for (const finding of findings) {
    expect(finding.episode).toEqual([[expect.stringMatching(/^5eedf00d/)]]);
    expect((await fuzz("defects", { replay: finding.episode })).findings.map(headline)).toEqual([headline(finding)]);
  }
  // All but the way out of the endless loop.
  expect(coverage).toEqual([{ file: "test/fuzz/planted/parser.ts", branches: 13, reached: 12 }]);
});

test("names the input whose promise never settles", async () => {
  expect((await fuzz("dead-end")).findings).toEqual([
    { problem: expect.stringContaining("a hang"), episode: [["02", "0304"]] },
  ]);
});

test("tries the same inputs for the same seed, and others for another", async () => {
  const [first, again, other] = await Promise.all(
    [1, 1, 2].map((seed) => fuzz("defects", { seed, budget: { inputs: 40 } })),
  );
  expect(again).toEqual(first);
  expect(other.messages).not.toBe(first.messages);
});
