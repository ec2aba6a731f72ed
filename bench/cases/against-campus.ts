// Harder workloads, by their time per frame against the campus file's. Both sides have the MAC tables.
import { type Bench, MAC_TABLES } from "../bench.ts";
import { expectColumns, macTotals } from "../check.ts";
import { column, describe, macTables, probeRunner, race, timeRatios, yardstick } from "../race.ts";
import { ratios, spread } from "../statistics.ts";
import { cells } from "../workloads/cells.ts";
import { CAMPUS, CORE } from "../workloads/even.ts";
import { flood as floodOf, ROW_LIMIT } from "../workloads/flood.ts";
import { repeated } from "../workloads/workload.ts";

export async function core(bench: Bench): Promise<void> {
  const timings = await race(bench, bench.rounds(5), {
    campus: yardstick(bench),
    core: macTables(bench, bench.traffic(CORE)),
  });
  bench.report({
    measure: "Time per frame with ten times the conversations, against campus",
    values: timeRatios(timings.core, timings.campus),
    unit: "times",
    digits: 2,
    detail: describe(timings.core),
    required: 3,
    goal: 2,
  });
}

export async function flood(bench: Bench): Promise<void> {
  const [frames, rows] = [bench.size(CAMPUS.frames), bench.size(ROW_LIMIT)];
  const [limit, firstHalf] = [["--max-rows", `${rows}`], floodOf(frames / 2, rows)];
  const { campus, whole, half } = await race(bench, bench.rounds(3), {
    campus: yardstick(bench),
    whole: macTables(bench, floodOf(frames, rows), limit),
    half: probeRunner(bench, "The first half", firstHalf, [...MAC_TABLES, ...limit], (probe) => {
      expectColumns(probe, macTotals(firstHalf));
    }),
  });
  bench.report({
    measure: "Time per frame of new addresses at the row limit, against campus",
    values: timeRatios(whole, campus),
    unit: "times",
    digits: 2,
    detail: describe(whole),
    required: 4,
    goal: 2,
  });
  const [atEnd, atHalf] = [whole, half].map((timing) => column(timing, "peakMegabytes"));
  bench.report({
    measure: "Peak RSS after the whole flood, against half of it",
    values: ratios(atEnd, atHalf),
    unit: "times",
    digits: 2,
    detail: `${spread(atEnd, "MB", 0)} against ${spread(atHalf, "MB", 0)}`,
    required: 1.05,
  });
}

export async function atm(bench: Bench): Promise<void> {
  const [count, circuits] = [bench.size(10_000_000), bench.size(10_000)];
  const timings = await race(bench, bench.rounds(5), {
    campus: yardstick(bench),
    atm: probeRunner(bench, "rmon-probe, ATM tables", cells(count, circuits), MAC_TABLES, (probe) => {
      expectColumns(probe, {
        "atmStatsCells.1.1": [count],
        "atmStatsNumCalls.1.1": [circuits],
        rmonProbeAtmCalls: [circuits],
        atmMatrixSDCells: repeated(circuits, count / circuits),
      });
    }),
  });
  bench.report({
    measure: "The rate of cells on signalled circuits, against that of campus frames",
    values: timeRatios(timings.campus, timings.atm).map((ratio) => 100 * ratio),
    unit: "%",
    digits: 0,
    detail: describe(timings.atm),
    moreIsBetter: true,
    required: 80,
  });
}
