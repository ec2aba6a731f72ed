// How long a GET takes while a full table churns, is walked and is ranked. The IP matrix is the one with a top-N.
import { type Bench, RMON_TABLES } from "../bench.ts";
import { expectCount, oidOf, walk } from "../check.ts";
import { whileWalking } from "../continuous-walk.ts";
import { secondsSince, until } from "../process.ts";
import { percentile } from "../statistics.ts";
import { timeGets } from "../timed-gets.ts";
import { CHURN_FRAMES_PER_SECOND, churn, ROW_LIMIT, STEADY_PAIR } from "../workloads/flood.ts";

/** How long the churn lasts beyond the measurement, for what comes before and after it. */
const SPARE_SECONDS = 15;
const TOP_N = { index: 1, matrixIndex: 1, rateBase: "nlMatrixTopNOctets", timeRemaining: 2, requestedSize: 100 };
const TOTAL = "etherStatsPkts.1";
/** Control row 1, time mark 0, IPv4. */
const ROW = `nlMatrixSDPkts.1.0.3.${STEADY_PAIR.flatMap((address) => [address.length, ...address]).join(".")}`;

function summary(milliseconds: readonly number[]): string {
  const [p50, p99, max] = [0.5, 0.99, 1].map((fraction) => percentile(milliseconds, fraction).toFixed(1));
  return `p50 ${p50}, p99 ${p99}, max ${max} ms`;
}

async function underLoad(bench: Bench): Promise<void> {
  const [rows, seconds] = [bench.size(ROW_LIMIT), bench.size(20, 3)];
  const workload = churn(rows, seconds + SPARE_SECONDS);
  const config = bench.configFlags({ maxRows: rows, rows: { nlMatrixTopNControl: [TOP_N] } });
  const probe = await bench.startProbe(["-r", bench.fileOf(workload), "--speed", "1", ...RMON_TABLES, ...config]);
  await probe.during(async () => {
    const read = (name: string): number => walk(probe, name)[0];
    // A conversation is a row in each of the two matrix tables.
    const evictions = (): number => read("hlMatrixControlNlDeletes") / 2;
    const reports = (): number => read("nlMatrixTopNControlGeneratedReports");
    await until("the matrix is full", () => evictions() > 0);
    const beforeSort = performance.now();
    read(ROW);
    bench.note(`the first request for a row, which sorts the table: ${secondsSince(beforeSort).toFixed(2)} s`);

    const before = { evictions: evictions(), reports: reports(), time: performance.now() };
    const { result, walked } = await whileWalking(probe, "nlMatrixSDPkts", bench.scratchPath("walk"), () =>
      timeGets(probe.port, [oidOf(TOTAL), oidOf(ROW)], seconds),
    );
    const churnRate = (evictions() - before.evictions) / secondsSince(before.time);
    const ranked = reports() - before.reports;
    bench.note(`each second ${churnRate.toFixed(0)} rows replaced and ${(walked / seconds).toFixed(0)} walked`);
    bench.note(`${ranked} top-N reports; ${probe.peakMegabytes.toFixed(0)} MB`);
    const [total, row] = result;
    bench.report({
      measure: "99th percentile of a GET, while a full matrix churns, is walked and is ranked",
      values: [Math.max(percentile(total, 0.99), percentile(row, 0.99))],
      unit: "ms",
      detail: `a total ${summary(total)}; a row of the matrix ${summary(row)}`,
      required: 20,
      goal: 5,
    });
    if (read(TOTAL) === workload.frames) throw new Error("the churn ended before the measurement did");
    if (churnRate < 0.8 * CHURN_FRAMES_PER_SECOND) throw new Error("the probe did not keep up with the churn");
    if (ranked === 0) throw new Error("no top-N report was made during the measurement");
    expectCount("the rows of the top-N report", walk(probe, "nlMatrixTopNPktRate").length, TOP_N.requestedSize);
  });
}

/** Shows what the client and the machine take by themselves. */
async function atRest(bench: Bench): Promise<void> {
  const probe = await bench.startProbe(["-r", "-"]);
  const [times] = await probe.during(() => timeGets(probe.port, [oidOf(TOTAL)], bench.size(5, 1)));
  bench.report({
    measure: "The same of an idle probe",
    values: [percentile(times, 0.99)],
    unit: "ms",
    detail: summary(times),
  });
}

export async function latency(bench: Bench): Promise<void> {
  await underLoad(bench);
  await atRest(bench);
}
