import type { Bench } from "../bench.ts";
import { expectColumns } from "../check.ts";
import { column, probeRunner, type Runner, race, rateFigure } from "../race.ts";
import { subscribers } from "../workloads/links.ts";
import { repeated } from "../workloads/workload.ts";

export async function links(bench: Bench): Promise<void> {
  const most = bench.size(32_000);
  const runner = (name: string, count: number): Runner => {
    const workload = subscribers(count, most);
    return probeRunner(bench, name, workload, ["--collect", "stats"], (probe) => {
      expectColumns(probe, { etherStatsPkts: [workload.frames], rmonProbePppLinkConnections: repeated(count, 1) });
    });
  };
  const { one, all } = await race(bench, bench.rounds(1), {
    one: runner("One PPP link", 1),
    all: runner(`${most.toLocaleString("en")} PPP links, with their set-up`, most),
  });
  bench.report(rateFigure(all));
  const values = column(all, "peakMegabytes").map((peak, round) => peak - one.runs[round].peakMegabytes);
  bench.report({ measure: "Their memory, beyond that of one link", values, unit: "MB", digits: 0, required: 100 });
}
