// What each stage costs alone, in CPU time per campus frame: the ground for estimates of what more cores would carry.
import { mapValues } from "../../src/map-values.ts";
import { type Bench, RMON_TABLES } from "../bench.ts";
import { expectColumns } from "../check.ts";
import { column, probeRunner, type Runner, race, type Timing } from "../race.ts";
import { median, spread, sum } from "../statistics.ts";
import { CAMPUS, even } from "../workloads/even.ts";
import { type Columns, repeated, type Traffic } from "../workloads/workload.ts";

/** A thread with less of the whole is not listed by itself. */
const BUSY_SHARE = 0.05;

interface Stage {
  readonly measure: string;
  /** Besides `stats`, which costs nothing per frame. None means all RMON tables. */
  readonly collect?: readonly string[];
  /** The stage whose cost is taken off. */
  readonly over: string;
  readonly check?: Columns;
  readonly showsThreads?: boolean;
}

function stagesOf({ frames, hosts, conversations }: Traffic): Record<string, Stage> {
  const added = (name: string, over: string, check: Columns): Stage => {
    return { measure: `Added by \`${name}\``, collect: over === "read" ? [name] : ["vlans", name], over, check };
  };
  const macRows = { hostControlTableSize: [hosts], matrixControlTableSize: [conversations] };
  const ipPairs = { hlMatrixControlNlInserts: [2 * conversations] };
  return {
    read: { measure: "Reading and classifying, with no table", collect: [], over: "startUp", showsThreads: true },
    hosts: added("hosts", "read", { hostOutPkts: repeated(hosts, frames / hosts) }),
    matrix: added("matrix", "read", { matrixControlTableSize: [conversations] }),
    // No campus frame has a tag, so these tables switch decoding on and then have nothing to count.
    decode: { measure: "Added by decoding", collect: ["vlans"], over: "read" },
    protocols: added("protocols", "decode", { "protocolDistStatsPkts.1.3": [frames] }),
    addresses: added("addresses", "decode", { addressMapInserts: [hosts] }),
    ipHosts: added("ip-hosts", "decode", { hlHostControlNlInserts: [hosts] }),
    ipMatrix: added("ip-matrix", "decode", ipPairs),
    flows: added("flows", "decode", { rmonProbeFlowEvicted: [0], rmonProbeFlowStarted: [conversations] }),
    mac: {
      measure: "All of the MAC tables",
      collect: ["hosts", "matrix"],
      over: "startUp",
      check: macRows,
      showsThreads: true,
    },
    all: {
      measure: "All of the RMON tables",
      over: "startUp",
      check: { ...macRows, ...ipPairs },
      showsThreads: true,
    },
  };
}

/** Linux knows the workers by no name, but they start in a fixed order. */
function describeThreads(timing: Timing): string {
  const perFrame = (seconds: readonly number[]): number => Math.round((median(seconds) * 1e9) / timing.frames);
  const whole = perFrame(column(timing, "cpuSeconds"));
  const rounds = timing.runs.map(({ threadSeconds = [] }) => threadSeconds);
  const busy = rounds[0]
    .map((_, i) => ({ name: i ? `thread ${i}` : "main", time: perFrame(rounds.map((threads) => threads[i] ?? 0)) }))
    .filter(({ time }) => time >= BUSY_SHARE * whole);
  const rest = whole - sum(busy.map(({ time }) => time));
  return `with start-up, ${busy.map(({ name, time }) => `${name}: ${time}`).join(", ")}, the rest: ${rest}`;
}

export async function stages(bench: Bench): Promise<void> {
  const campus = bench.traffic(CAMPUS);
  const runner = (traffic: Traffic, { measure, collect, check }: Stage): Runner => {
    const options = collect ? ["--collect", ["stats", ...collect].join(",")] : RMON_TABLES;
    return probeRunner(bench, measure, traffic, options, (probe) => {
      expectColumns(probe, { etherStatsPkts: [traffic.frames], ...check });
    });
  };
  const all = stagesOf(campus);
  const twoFrames = even({ name: "start-up", frames: 2, hosts: 2, conversations: 2 });
  const timings = await race<string>(bench, bench.rounds(3), {
    startUp: runner(twoFrames, { ...all.read, measure: "Start-up" }),
    ...mapValues(all, (stage) => runner(campus, stage)),
  });

  const { startUp } = timings;
  bench.report({
    measure: "Start-up and exit, with two frames",
    values: column(startUp, "seconds"),
    unit: "s",
    digits: 2,
    detail: `${spread(column(startUp, "cpuSeconds"), "s")} of CPU`,
  });
  for (const [name, { measure, over, showsThreads }] of Object.entries(all)) {
    const base = column(timings[over], "cpuSeconds");
    const values = column(timings[name], "cpuSeconds").map((cpu, round) => ((cpu - base[round]) * 1e9) / campus.frames);
    const detail = showsThreads ? describeThreads(timings[name]) : undefined;
    bench.report({ measure, values, unit: "ns of CPU a frame", digits: 0, detail });
  }
}
