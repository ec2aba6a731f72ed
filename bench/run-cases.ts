// The benchmark's command line, and what a run prints and writes.
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { availableParallelism, cpus, tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { Argument, Command } from "commander";
import { flagParser } from "../src/cli/flags.ts";
import { installedPath } from "../src/installation.ts";
import { wholeNumber } from "../src/text/value-types.ts";
import { Bench } from "./bench.ts";
import { speedChart } from "./chart.ts";
import { markdownTable, meets } from "./figures.ts";
import { need, SNMP } from "./needs.ts";
import { secondsSince } from "./process.ts";

type Cases = Readonly<Record<string, (bench: Bench) => Promise<void>>>;

interface Flags {
  readonly quick?: boolean;
  readonly rounds?: number;
  readonly keep?: string;
  readonly probeFlags?: string;
  readonly json: string;
  readonly chart?: string;
}

const QUICK_WARNING = "Quick mode: small files, mostly start-up. These figures are NOT TO BE QUOTED.";

function benchOf({ quick = false, rounds, keep, probeFlags }: Flags): Bench {
  const scratchFolder = mkdtempSync(join(tmpdir(), "rmon-probe-bench-"));
  process.once("exit", () => rmSync(scratchFolder, { recursive: true, force: true }));
  // A signal would otherwise end the process without its exit handlers.
  for (const signal of ["SIGINT", "SIGTERM"]) process.once(signal, () => process.exit(1));
  if (keep) mkdirSync(keep, { recursive: true });
  const flags = probeFlags?.match(/\S+/g) ?? [];
  return new Bench({ isQuick: quick, rounds, probeFlags: flags, scratchFolder, workloadFolder: keep ?? scratchFolder });
}

async function run(cases: Cases, names: readonly string[], flags: Flags): Promise<void> {
  const bench = benchOf(flags);
  const machine = `${cpus()[0].model}, ${availableParallelism()} cores, Node.js ${process.versions.node}`;
  const heading = [machine, flags.probeFlags && `With ${flags.probeFlags}`, flags.quick && QUICK_WARNING];
  console.log(heading.filter(Boolean).join("\n"));
  const failures: string[] = [];
  for (const name of names) {
    console.log(name);
    const start = performance.now();
    bench.currentCase = name;
    try {
      need(SNMP);
      await cases[name](bench);
      bench.note(`(${secondsSince(start).toFixed(0)} s)`);
    } catch (error) {
      failures.push(`${name}: ${error instanceof Error ? error.message : error}`);
      bench.note(`FAILED ${failures.at(-1)}`);
    }
  }

  const { figures, timings } = bench;
  for (const figure of flags.quick ? [] : figures) {
    if (figure.required === undefined || meets(figure, figure.required)) continue;
    failures.push(`${figure.case}: a required figure is missed: ${figure.measure}`);
  }
  console.log(`\n${heading.filter(Boolean).join("\n")}\n\n${markdownTable(figures)}\n`);
  const results = { machine, quick: flags.quick ?? false, probeFlags: flags.probeFlags, figures, timings, failures };
  mkdirSync(dirname(flags.json), { recursive: true });
  writeFileSync(flags.json, `${JSON.stringify(results, undefined, 2)}\n`);
  console.log(`The results are in ${flags.json}`);
  for (const failure of failures) console.error(`FAILED ${failure}`);
  if (failures.length > 0) process.exitCode = 1;
  const caption = flags.quick ? QUICK_WARNING : `Whole processes, from a file. ${machine}`;
  if (flags.chart) writeFileSync(flags.chart, speedChart(timings, caption));
}

/** Fails if a count is wrong, a peer is missing or, except in the quick mode, a required figure is missed. */
export async function runCases(cases: Cases): Promise<void> {
  const all = Object.keys(cases);
  await new Command("npm run bench --")
    .addArgument(new Argument("[case...]", "the cases to run; all by default").choices(all))
    .option("--quick", "small files and one round, to see that everything works")
    .option("--rounds <n>", "so many rounds of each measurement", flagParser(wholeNumber(1, 1000)))
    .option("--keep <folder>", "keep the generated files there, and use those that it has")
    .option("--probe-flags <flags>", 'more flags for every probe, such as "--buffer-size 64"')
    .option("--json <file>", "where to write the results", installedPath("bench/results.json"))
    .option("--chart <file>", "draw the speeds of the cases flows and ndpi as SVG")
    .action((names: string[], flags: Flags) => run(cases, names.length > 0 ? names : all, flags))
    .parseAsync();
}
