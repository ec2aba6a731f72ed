// What the walk of a million-row matrix costs the probe, in CPU time and in memory.
import { execFileSync } from "node:child_process";
import { type Bench, MAC_TABLES } from "../bench.ts";
import { type Agent, expectColumns, macTotals, walkCommand } from "../check.ts";
import { withSnmpd } from "../peers/snmpd.ts";
import type { Daemon } from "../process.ts";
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
  const probe = await bench.startProbe(["-r", bench.fileOf(core), ...MAC_TABLES]);
  await probe.during(async () => {
    const walkProbe = (): number =>
      microsecondsPerValue(probe, core.conversations, () => expectColumns(probe, { matrixSDPkts }));
    bench.note(`the first walk, which sorts the table: ${walkProbe().toFixed(2)} µs of CPU a value`);

    const race = (column: string, oids: readonly string[], rounds: number) =>
      withSnmpd(bench, new Map(oids.map((oid, i) => [oid, counters[i]])), async (snmpd, snmpdAgent) => {
        const walkSnmpd = (walks: number): number =>
          microsecondsPerValue(snmpd, walks * counters.length, () => {
            for (let i = 0; i < walks; i++) expectColumns(snmpdAgent, { [column]: counters });
          });
        walkSnmpd(1);
        const [ours, theirs]: number[][] = [[], []];
        await inTurns(bench.rounds(rounds), [() => ours.push(walkProbe()), () => theirs.push(walkSnmpd(SNMPD_WALKS))]);
        const detail = `${spread(ours, "µs")} against ${spread(theirs, "µs")}`;
        return { values: ratios(ours, theirs), unit: "times", digits: 2, detail };
      });

    bench.report({
      measure: "The agent's CPU per value of a bulk walk, against snmpd with the same OIDs",
      ...(await race("matrixSDPkts", firstOids(probe, "matrixSDPkts", counters.length), 5)),
      required: 0.5,
      goal: 0.25,
    });
    bench.report({
      measure: "The same against snmpd with OIDs of 10 numbers, not 26",
      ...(await race(
        SHORT_COLUMN,
        counters.map((_, i) => `.${SHORT_COLUMN}.${i + 1}`),
        3,
      )),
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
