// The short run. `npm run fuzz` is the long one.
import { beforeAll, expect, test } from "vitest";
import { bundle, PARSERS, targetNames } from "../../fuzz/bundle.ts";
import { run } from "../../fuzz/run.ts";
import { describeWith } from "../support/suite.ts";

let parsers: unknown;
beforeAll(async () => {
  parsers = await bundle(PARSERS);
});

async function survives(target) {
  const { findings, coverage } = await run(parsers, {
    target,
    seed: Number(process.env.SEED ?? 2819),
    budget: "short",
  });
  expect(findings).toEqual([]);
  // A target whose seeds are turned away at the door finds nothing either.
  const total = (key) => coverage.reduce((sum, file) => sum + file[key], 0);
  expect(total("reached") / total("branches")).toBeGreaterThan(0.6);
}

test.each(targetNames(PARSERS).filter((name) => name !== "bpf"))("no input upsets %s", survives, 180_000);

describeWith(["tcpdump"], "with libpcap", () => {
  test("no input upsets bpf", () => survives("bpf"), 180_000);
});
