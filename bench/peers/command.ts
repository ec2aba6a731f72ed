import { spawnSync } from "node:child_process";
import { closeSync, openSync, readFileSync } from "node:fs";
import type { Bench } from "../bench.ts";
import { expectCount } from "../check.ts";
import { debian, need } from "../needs.ts";
import { PLAIN_ENVIRONMENT, secondsSince } from "../process.ts";
import type { Run } from "../race.ts";

const TIME = "/usr/bin/time";

/** Runs a command to its end. `check` gets all that it printed, but for the standard output if that goes to `outputPath`. */
export function timeCommand(
  bench: Bench,
  command: readonly string[],
  check: (output: string) => void,
  outputPath?: string,
): Run {
  need(debian("time", TIME));
  const usage = bench.scratchPath("usage");
  const output = outputPath === undefined ? "pipe" : openSync(outputPath, "w");
  const start = performance.now();
  const options = ["-f", "%U %S %M", "-o", usage, ...command];
  const { status, stdout, stderr } = spawnSync(TIME, options, {
    encoding: "utf8",
    maxBuffer: 2 ** 28,
    env: PLAIN_ENVIRONMENT,
    stdio: ["pipe", output, "pipe"],
  });
  const seconds = secondsSince(start);
  if (output !== "pipe") closeSync(output);
  if (status !== 0) throw new Error(`${command.join(" ")} failed: ${stderr}`);
  check((stdout ?? "") + stderr);
  const [user, system, kibibytes] = readFileSync(usage, "utf8").split(" ").map(Number);
  return { seconds, cpuSeconds: user + system, peakMegabytes: (kibibytes * 1024) / 1e6 };
}

/** `counts` has the number that must be printed before each word. */
export function expectPrinted(output: string, counts: Readonly<Record<string, number>>): void {
  for (const [word, expected] of Object.entries(counts)) {
    expectCount(`the peer's ${word}`, Number(new RegExp(`(\\d+) ${word}`).exec(output)?.[1]), expected);
  }
}
