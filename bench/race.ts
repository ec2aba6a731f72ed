// Times whole processes in turns, since the speed of a shared machine drifts.
import { mapValues } from "../src/map-values.ts";
import { type Bench, MAC_TABLES, RMON_TABLES } from "./bench.ts";
import { expectColumns, ipTotals, macTotals } from "./check.ts";
import type { Figure } from "./figures.ts";
import type { ProbeProcess } from "./process.ts";
import { median, ratios, spread } from "./statistics.ts";
import { CAMPUS } from "./workloads/even.ts";
import type { Traffic, Workload } from "./workloads/workload.ts";

export interface Run {
  readonly seconds: number;
  readonly cpuSeconds: number;
  readonly peakMegabytes: number;
  /** Of the probe only. */
  readonly threadSeconds?: readonly number[];
}

export interface Runner {
  readonly name: string;
  readonly computes?: string;
  readonly workload: Workload;
  /** Throws if a count is wrong. */
  run(path: string, round: number): Run | Promise<Run>;
}

export interface Timing {
  readonly name: string;
  readonly computes?: string;
  readonly workload: string;
  readonly frames: number;
  readonly runs: Run[];
}

export function column({ runs }: Timing, field: Exclude<keyof Run, "threadSeconds">): number[] {
  return runs.map((run) => run[field]);
}

export function framesPerSecond(timing: Timing): number {
  return timing.frames / median(column(timing, "seconds"));
}

/** The time per frame of one side against the other's, in each round. */
export function timeRatios(one: Timing, other: Timing): number[] {
  return ratios(column(one, "seconds"), column(other, "seconds")).map((ratio) => (ratio * other.frames) / one.frames);
}

export function describe(timing: Timing): string {
  const [cpu, peak] = [median(column(timing, "cpuSeconds")), median(column(timing, "peakMegabytes"))];
  return `${spread(column(timing, "seconds"), "s")}, ${cpu.toFixed(2)} s of CPU, ${peak.toFixed(0)} MB`;
}

export function rateFigure(timing: Timing): Figure {
  const values = column(timing, "seconds").map((seconds) => timing.frames / seconds / 1e6);
  const measure = timing.computes ? `${timing.name} (${timing.computes})` : timing.name;
  return { measure, values, unit: "million frames/s", digits: 2, detail: describe(timing) };
}

/** Every other round is in the reverse order, so that no side always follows the same one. */
export async function inTurns(rounds: number, sides: readonly ((round: number) => unknown)[]): Promise<void> {
  for (let round = 0; round < rounds; round++) {
    for (const side of round % 2 ? sides.toReversed() : sides) await side(round);
  }
}

export async function race<Side extends string>(
  bench: Bench,
  rounds: number,
  runners: Record<Side, Runner>,
): Promise<Record<Side, Timing>> {
  const timings = mapValues(runners, ({ name, computes, workload }): Timing => {
    return { name, computes, workload: workload.name, frames: workload.frames, runs: [] };
  });
  const sides: ((round: number) => Promise<unknown>)[] = [];
  for (const side in runners) {
    const path = bench.fileOf(runners[side].workload);
    sides.push(async (round) => timings[side].runs.push(await runners[side].run(path, round)));
  }
  await inTurns(rounds, sides);
  for (const side in timings) {
    const timing = timings[side];
    bench.timings.push({ case: bench.currentCase, ...timing });
    bench.note(`${timing.name}, ${timing.frames} frames of ${timing.workload}: ${describe(timing)}`);
  }
  return timings;
}

/** The whole process, from start to exit. Only what the check takes is left out. */
export function probeRunner(
  bench: Bench,
  name: string,
  workload: Workload,
  options: readonly string[],
  check: (probe: ProbeProcess, round: number) => void,
): Runner {
  return {
    name,
    workload,
    async run(path: string, round: number): Promise<Run> {
      const probe = await bench.startProbe(["-r", path, ...options]);
      return probe.during(async ({ secondsToReady, cpuSeconds, peakMegabytes, threadSeconds }) => {
        check(probe, round);
        return { seconds: secondsToReady + (await probe.stop()), cpuSeconds, peakMegabytes, threadSeconds };
      });
    },
  };
}

/** Totals and numbers of rows are checked in every round, and the rows themselves in the first. */
export function macTables(bench: Bench, traffic: Traffic, options: readonly string[] = []): Runner {
  const runner = probeRunner(bench, "rmon-probe, MAC tables", traffic, [...MAC_TABLES, ...options], (probe, round) => {
    expectColumns(probe, { ...macTotals(traffic), ...(round === 0 && traffic.macColumns()) });
  });
  return { ...runner, computes: "sizes, MAC hosts and pairs" };
}

export function rmonTables(bench: Bench, traffic: Traffic): Runner {
  const runner = probeRunner(bench, "rmon-probe, RMON tables", traffic, RMON_TABLES, (probe, round) => {
    expectColumns(probe, { ...macTotals(traffic), ...ipTotals(traffic), ...(round === 0 && traffic.ipColumns()) });
  });
  return { ...runner, computes: "also protocols, IP hosts and pairs, VLANs" };
}

/** The campus file with the MAC tables, as the other side of a ratio. Its rows are checked by the case `campus`. */
export function yardstick(bench: Bench, options: readonly string[] = []): Runner {
  const campus = bench.traffic(CAMPUS);
  return probeRunner(bench, "rmon-probe, MAC tables", campus, [...MAC_TABLES, ...options], (probe) => {
    expectColumns(probe, macTotals(campus));
  });
}
