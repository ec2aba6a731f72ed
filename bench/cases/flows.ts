// The flow table: its speed against two flow meters, and the memory that a million flows take.
import { readFileSync, rmSync } from "node:fs";
import { installedPath } from "../../src/installation.ts";
import type { Bench } from "../bench.ts";
import { expectColumns, expectCount } from "../check.ts";
import { timeCommand } from "../peers/command.ts";
import { ndpiReader, nfpcapd, softflowd } from "../peers/flow-meters.ts";
import { column, probeRunner, type Run, type Runner, race, rateFigure, type Timing, timeRatios } from "../race.ts";
import { median, ratios, spread } from "../statistics.ts";
import { CONNECTIONS, type Connections, connections, type FlowTraffic } from "../workloads/connections.ts";
import { type OpenShape, openFlows } from "../workloads/open-flows.ts";
import { HELLO_PREFIX } from "../workloads/openings.ts";

const OPEN_FLOWS = 1_000_000;
const FEW_FLOWS = 100;

/** The sum that the columns whose names end in each key must have together. */
type Totals = Readonly<Record<string, number>>;

function checkRecords(csv: string, traffic: FlowTraffic, totals: Totals): void {
  const [header, ...lines] = csv.trimEnd().split("\n");
  expectCount("the probe's records", lines.length, traffic.flows);
  if (traffic.named !== undefined) {
    const named = lines.filter((line) => line.includes(`,payload,${HELLO_PREFIX}`));
    expectCount("the flows that the probe named by their hellos", named.length, traffic.named);
  }
  const names = header.split(",");
  const sums = new Float64Array(names.length);
  for (const line of lines) {
    for (const [i, cell] of line.split(",").entries()) sums[i] += Number(cell);
  }
  for (const [ending, expected] of Object.entries({ Packets: traffic.frames, Octets: traffic.ipOctets, ...totals })) {
    const found = sums.reduce((total, each, i) => total + (names[i].endsWith(ending) ? each : 0), 0);
    expectCount(`the probe's ${ending.toLowerCase()}`, found, expected);
  }
}

export function flowsCommand(bench: Bench, traffic: FlowTraffic, totals: Totals = {}): Runner {
  const run = (path: string): Run => {
    const table = bench.scratchPath("flows.csv");
    const command = [process.execPath, installedPath("dist/rmon-probe.cjs"), "flows", "--format", "csv", path];
    const check = (): void => checkRecords(readFileSync(table, "utf8"), traffic, totals);
    const timed = timeCommand(bench, command, check, table);
    // Otherwise the kernel would write it out during a later measurement.
    rmSync(table);
    return timed;
  };
  return { name: "rmon-probe flows", computes: "also TCP health and response times, as CSV", workload: traffic, run };
}

function checkedFlows(bench: Bench, traffic: Connections): Runner {
  return flowsCommand(bench, traffic, { Retransmissions: traffic.retransmissions, responses: traffic.responses });
}

function reportSpeed(bench: Bench, measure: string, ours: Timing, peer: Timing, required: number, goal?: number): void {
  const cpu = ratios(column(peer, "cpuSeconds"), column(ours, "cpuSeconds"));
  bench.report({
    measure,
    values: timeRatios(peer, ours),
    unit: "times",
    digits: 2,
    detail: `against ${peer.name}; by CPU time, ${spread(cpu, "times")}`,
    moreIsBetter: true,
    required,
    goal,
  });
}

function fasterOf(peers: readonly Timing[]): Timing {
  const seconds = (timing: Timing): number => median(column(timing, "seconds"));
  return peers.toSorted((a, b) => seconds(a) - seconds(b))[0];
}

/** With no `--collect`, so with every default table, flows and names. */
function defaultProbe(bench: Bench, traffic: Connections): Runner {
  const runner = probeRunner(bench, "rmon-probe run", traffic, [], (probe) => {
    expectColumns(probe, {
      etherStatsPkts: [traffic.frames],
      rmonProbeFlowStarted: [traffic.flows],
      rmonProbeFlowEvicted: [0],
    });
  });
  return { ...runner, computes: "every default table, with flows and names" };
}

export async function flows(bench: Bench): Promise<void> {
  const traffic = connections(bench.size(CONNECTIONS), "hellos");
  const { ours, run, ...peers } = await race(bench, bench.rounds(5), {
    nfpcapd: nfpcapd(bench, traffic),
    ours: checkedFlows(bench, traffic),
    softflowd: softflowd(bench, traffic),
    run: defaultProbe(bench, traffic),
  });
  const faster = fasterOf(Object.values(peers));
  reportSpeed(bench, "Speed of `flows --format csv`, against the faster of nfpcapd and softflowd", ours, faster, 2, 4);
  reportSpeed(bench, "Speed of `run` with every default table, against the same", run, faster, 1.5, 3);
  for (const timing of [ours, run, ...Object.values(peers)]) bench.report(rateFigure(timing));
}

/** No payload shows an application, so each flow is searched for as long as any can be. */
export async function opaqueFlows(bench: Bench): Promise<void> {
  const traffic = connections(bench.size(CONNECTIONS), "random");
  const { ours, ...peers } = await race(bench, bench.rounds(5), {
    nfpcapd: nfpcapd(bench, traffic),
    ours: checkedFlows(bench, traffic),
    softflowd: softflowd(bench, traffic),
  });
  const measure = "Speed of `flows --format csv` on random payloads, against the faster of nfpcapd and softflowd";
  reportSpeed(bench, measure, ours, fasterOf(Object.values(peers)), 2);
}

export async function ndpi(bench: Bench): Promise<void> {
  const traffic = connections(bench.size(CONNECTIONS), "hellos");
  const { ours, peer } = await race(bench, bench.rounds(3), {
    ours: checkedFlows(bench, traffic),
    peer: ndpiReader(bench, traffic),
  });
  reportSpeed(bench, "Speed of `flows --format csv`, against ndpiReader", ours, peer, 10);
}

function flowTable(bench: Bench, shape: OpenShape): Runner {
  return probeRunner(bench, "rmon-probe run", openFlows(shape), ["--collect", "flows"], (probe) => {
    expectColumns(probe, {
      rmonProbeFlowStarted: [shape.flows],
      rmonProbeFlowEvicted: [0],
      rmonProbeFlowRecords: [shape.isAged ? 2 * shape.flows : shape.flows],
    });
  });
}

export async function flowMemory(bench: Bench): Promise<void> {
  const room = bench.size(OPEN_FLOWS);
  for (const isIpv6 of [false, true]) {
    const aged = { flows: room, room, isIpv6, isAged: true };
    const few = { ...aged, flows: FEW_FLOWS };
    const timings = await race(bench, bench.rounds(3), {
      runFew: flowTable(bench, few),
      runYoung: flowTable(bench, { ...aged, isAged: false }),
      runAged: flowTable(bench, aged),
      printFew: flowsCommand(bench, openFlows(few)),
      printAged: flowsCommand(bench, openFlows(aged)),
    });
    const report = (measure: string, many: Timing, base: Timing): void => {
      const [peaks, basePeaks] = [many, base].map((timing) => column(timing, "peakMegabytes"));
      bench.report({
        measure,
        values: peaks.map((peak, round) => peak - basePeaks[round]),
        unit: "MB",
        digits: 0,
        detail: `${spread(peaks, "MB", 0)} against ${spread(basePeaks, "MB", 0)}`,
        required: isIpv6 ? undefined : 250,
      });
    };
    const what = `${room.toLocaleString("en")} open ${isIpv6 ? "IPv6" : "IPv4"} flows`;
    report(`Added to the peak RSS of \`run --collect flows\` by ${what}`, timings.runYoung, timings.runFew);
    report("The same once each has had a record of 60 s", timings.runAged, timings.runFew);
    report("The same for `flows`, which gives one record for each", timings.printAged, timings.printFew);
  }
}
