// npm run fuzz: the long run. It prints a table in Markdown, and exits with 1 if it finds anything.
import { mkdtempSync, readFileSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { Argument, Command, InvalidArgumentError } from "commander";
import { z } from "zod";
import { bundle, PARSERS, targetNames } from "./bundle.ts";
import { run } from "./run.ts";
import type { FileCoverage, Finding, Job, Outcome } from "./target.ts";

const savedFinding = z.object({ target: z.enum(targetNames(PARSERS)), episode: z.array(z.array(z.hex())) });

function wholeNumber(text: string): number {
  if (/^\d{1,9}$/.test(text)) return Number(text);
  throw new InvalidArgumentError("Give a whole number.");
}

const command = new Command("npm run fuzz --")
  .addArgument(new Argument("[targets...]", "all by default").choices(targetNames(PARSERS)))
  .option("--seconds <number>", "of CPU time, for all targets together", wholeNumber, 600)
  .option("--seed <number>", "chooses the inputs", wholeNumber, 1)
  .option("--files", "list the coverage of each source file too")
  .option("--replay <file>", "run a saved finding again")
  .parse();
const options = command.opts<{ seconds: number; seed: number; files?: true; replay?: string }>();

function jobs(): Job[] {
  const { seed, seconds, replay } = options;
  if (replay === undefined) {
    const names = command.args.length > 0 ? command.args : targetNames(PARSERS);
    return names.map((target) => ({ target, seed, budget: { seconds: seconds / names.length } }));
  }
  try {
    const { target, episode } = savedFinding.parse(JSON.parse(readFileSync(replay, "utf8")));
    return [{ target, seed, budget: "short", replay: episode }];
  } catch {
    return command.error(`cannot read a finding from ${replay} (give a file that a run has named)`);
  }
}

const counted = (number: number): string => number.toLocaleString("en-US");

function share(coverage: readonly FileCoverage[]): string {
  const reached = coverage.reduce((sum, file) => sum + file.reached, 0);
  const branches = coverage.reduce((sum, file) => sum + file.branches, 0);
  return branches === 0
    ? ""
    : `${counted(reached)} of ${counted(branches)} (${Math.floor((100 * reached) / branches)}%)`;
}

function printRows(target: string, { inputs, messages, kept, coverage, findings }: Outcome): void {
  console.log(
    `| ${[`\`${target}\``, ...[inputs, messages, kept].map(counted), share(coverage), findings.length].join(" | ")} |`,
  );
  if (options.files) for (const each of coverage) console.log(`| \`${each.file}\` | | | | ${share([each])} | |`);
}

function report(target: string, { problem, episode }: Finding): void {
  const path = options.replay ?? join(mkdtempSync(join(tmpdir(), "rmon-probe-fuzz-")), `${target}.json`);
  if (!options.replay) writeFileSync(path, JSON.stringify({ target, problem, episode }, undefined, 2));
  console.error(`${target}: ${problem}\n  again: npm run fuzz -- --replay ${path}`);
  process.exitCode = 1;
}

const planned = jobs();
const bundled = await bundle(PARSERS);
console.log("| Target | Inputs | Messages | Inputs kept | Branches reached | Findings |\n|---|--:|--:|--:|--:|--:|");
const outcomes: Outcome[] = [];
for (const job of planned) {
  const outcome = await run(bundled, job);
  printRows(job.target, outcome);
  for (const finding of outcome.findings) report(job.target, finding);
  outcomes.push(outcome);
}
const total = (of: (outcome: Outcome) => number): string => counted(outcomes.reduce((sum, each) => sum + of(each), 0));
const sums = (["inputs", "messages", "kept"] as const).map((key) => total((outcome) => outcome[key]));
console.log(`| All | ${sums.join(" | ")} | | ${total(({ findings }) => findings.length)} |`);
