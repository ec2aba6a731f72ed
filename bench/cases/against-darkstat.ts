import type { Bench } from "../bench.ts";
import type { Figure } from "../figures.ts";
import { darkstat } from "../peers/file-readers.ts";
import {
  describe,
  framesPerSecond,
  macTables,
  race,
  rateFigure,
  rmonTables,
  type Timing,
  timeRatios,
} from "../race.ts";
import { CAMPUS, even, OFFICE } from "../workloads/even.ts";
import type { Traffic } from "../workloads/workload.ts";

type Limits = Pick<Figure, "required" | "goal">;

async function compare(bench: Bench, traffic: Traffic, rounds: number, mac?: Limits, all?: Limits): Promise<void> {
  // darkstat is in the middle, so that each of its runs is next to both that it is compared with.
  const timings = await race(bench, bench.rounds(rounds), {
    mac: macTables(bench, traffic),
    peer: darkstat(bench, traffic),
    all: rmonTables(bench, traffic),
  });
  const report = (measure: string, ours: Timing, limits?: Limits): void => {
    const values = timeRatios(timings.peer, ours);
    const detail = `${(framesPerSecond(ours) / 1e6).toFixed(1)} million frames/s, ${describe(ours)}`;
    bench.report({ measure, values, unit: "times", detail, moreIsBetter: true, ...limits });
  };
  report("Speed with the MAC tables, against darkstat", timings.mac, mac);
  report("The same with all RMON tables", timings.all, all);
  bench.report(rateFigure(timings.peer));
}

export function campus(bench: Bench): Promise<void> {
  return compare(bench, bench.traffic(CAMPUS), 5, { required: 10, goal: 16 }, { required: 5, goal: 8 });
}

export function office(bench: Bench): Promise<void> {
  return compare(bench, even({ ...OFFICE, frames: bench.size(OFFICE.frames) }), 2);
}

/** darkstat keeps a table of ports for each host, which this spares it. */
export function onePort(bench: Bench): Promise<void> {
  return compare(bench, bench.traffic({ ...CAMPUS, name: "one-port", onePort: true }), 2);
}
