// What the walk of a million-row matrix costs the probe, in CPU time and in memory.
import { execFileSync } from "node:child_process";
import { type Bench, MAC_TABLES } from "../bench.ts";
import { type Agent, expectColumns, macTotals, walkCommand } from "../check.ts";
import { withSnmpd } from "../peers/snmpd.ts";
import type { Daemon, ProbeProcess } from "../process.ts";
import { inTurns } from "../race.ts";
import { ratios, spread } from "../statistics.ts";
import { CORE } from "../workloads/even.ts";
import { repeated } from "../workloads/workload.ts";

const SNMPD_COUNTERS = 10_000;
/** In each round, so that its CPU time is many ticks. */
const SNMPD_WALKS = 30;
/** In net-snmp's arc for local use. */
const SHORT_COLUMN = "1.3.6.1.4.1.8072.9999.1";

function microsecondsPerValue(daemon: Daemon, values: number, walk: () => void): number {
  const before = daemon.cpuSeconds;
  walk();
  return ((daemon.cpuSeconds - before) * 1e6) / values;
}

/** The first OIDs of a column, as the agent serves them. */
function firstOids(agent: Agent, column: string, count: number): string[] {
  const [program, ...options] = walkCommand(agent, column).map((word) => (word === "-Oqv" ? "-Oqn" : word));
  const lines = execFileSync("sh", ["-c", `"$@" | head -n ${count}`, "sh", program, ...options], { encoding: "utf8" });
  return lines
    .trimEnd()
    .split("\n")
    .map((line) => line.split(" ")[0]);
}

export async function agent(bench: Bench): Promise<void> {
  const core = bench.traffic(CORE);
  const { matrixSDPkts } = core.macColumns();
  const counters = repeated(bench.size(SNMPD_COUNTERS, 2000), matrixSDPkts[0]);
  const start = (): Promise<ProbeProcess> => bench.startProbe(["-r", bench.fileOf(core), ...MAC_TABLES]);
  const walkProbe = (probe: ProbeProcess): number =>
    microsecondsPerValue(probe, core.conversations, () => expectColumns(probe, { matrixSDPkts }));
  const race = (column: string, oids: readonly string[], walkOurs: () => number | Promise<number>) =>
    withSnmpd(bench, new Map(oids.map((oid, i) => [oid, counters[i]])), async (snmpd, snmpdAgent) => {
      const walkSnmpd = (walks: number): number =>
        microsecondsPerValue(snmpd, walks * counters.length, () => {
          for (let i = 0; i < walks; i++) expectColumns(snmpdAgent, { [column]: counters });
        });
      walkSnmpd(1);
      const [ours, theirs]: number[][] = [[], []];
      await inTurns(bench.rounds(3), [
        async () => ours.push(await walkOurs()),
        () => theirs.push(walkSnmpd(SNMPD_WALKS)),
      ]);
      const detail = `${spread(ours, "µs")} against ${spread(theirs, "µs")}`;
      return { values: ratios(ours, theirs), unit: "times", digits: 2, detail };
    });

  const shortOids = counters.map((_, i) => `.${SHORT_COLUMN}.${i + 1}`);
  bench.report({
    measure: "The agent's CPU per value of the first bulk walk, with its sort, against snmpd with short OIDs",
    ...(await race(SHORT_COLUMN, shortOids, async () => (await start()).during(walkProbe))),
    required: 0.5,
    goal: 0.25,
  });
  await (await start()).during(async (probe) => {
    walkProbe(probe);
    bench.report({
      measure: "The same for later walks, against snmpd with the same OIDs",
      ...(await race("matrixSDPkts", firstOids(probe, "matrixSDPkts", counters.length), () => walkProbe(probe))),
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
