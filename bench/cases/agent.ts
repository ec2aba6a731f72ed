// What the walk of a million-row matrix costs the probe, in CPU time and in memory.
import { type Bench, MAC_TABLES } from "../bench.ts";
import { expectColumns, macTotals } from "../check.ts";
import { SNMPD_COLUMN, withSnmpd } from "../peers/snmpd.ts";
import type { Daemon } from "../process.ts";
import { inTurns } from "../race.ts";
import { ratios, spread } from "../statistics.ts";
import { CORE } from "../workloads/even.ts";
import { repeated } from "../workloads/workload.ts";

const SNMPD_COUNTERS = 10_000;
/** In each round, so that its CPU time is many ticks. */
const SNMPD_WALKS = 10;

function microsecondsPerValue(daemon: Daemon, values: number, walk: () => void): number {
  const before = daemon.cpuSeconds;
  walk();
  return ((daemon.cpuSeconds - before) * 1e6) / values;
}

export async function agent(bench: Bench): Promise<void> {
  const core = bench.traffic(CORE);
  const { matrixSDPkts } = core.macColumns();
  const counters = repeated(bench.size(SNMPD_COUNTERS, 2000), matrixSDPkts[0]);
  await withSnmpd(bench, counters, async (snmpd, snmpdAgent) => {
    const probe = await bench.startProbe(["-r", bench.fileOf(core), ...MAC_TABLES]);
    await probe.during(async () => {
      const walkProbe = (): number =>
        microsecondsPerValue(probe, core.conversations, () => expectColumns(probe, { matrixSDPkts }));
      const walkSnmpd = (walks: number): number =>
        microsecondsPerValue(snmpd, walks * counters.length, () => {
          for (let i = 0; i < walks; i++) expectColumns(snmpdAgent, { [SNMPD_COLUMN]: counters });
        });
      walkSnmpd(1);
      bench.note(`the first walk, which sorts the table: ${walkProbe().toFixed(2)} µs of CPU a value`);
      const [ours, theirs]: number[][] = [[], []];
      await inTurns(bench.rounds(3), [() => ours.push(walkProbe()), () => theirs.push(walkSnmpd(SNMPD_WALKS))]);
      bench.report({
        measure: "The agent's CPU per value of a bulk walk, against snmpd",
        values: ratios(ours, theirs),
        unit: "times",
        digits: 2,
        detail: `${spread(ours, "µs")} against ${spread(theirs, "µs")}`,
        required: 0.5,
        goal: 0.25,
      });
    });
  });
}

export async function memory(bench: Bench): Promise<void> {
  const core = bench.traffic(CORE);
  const probe = await bench.startProbe(["-r", bench.fileOf(core), ...MAC_TABLES]);
  await probe.during(({ peakMegabytes: whenReady }) => {
    expectColumns(probe, { ...macTotals(core), ...core.macColumns() });
    bench.report({
      measure: "Peak RSS with the core file's MAC conversations, after walking the four tables",
      values: [probe.peakMegabytes],
      unit: "MB",
      digits: 0,
      detail: `${whenReady.toFixed(0)} MB before the walks`,
      required: 300,
      goal: 200,
    });
  });
}
