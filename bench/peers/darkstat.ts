import type { Bench } from "../bench.ts";
import { expectCount } from "../check.ts";
import { debian, need } from "../needs.ts";
import type { Run, Runner } from "../race.ts";
import type { Traffic } from "../workloads/workload.ts";
import { timeCommand } from "./command.ts";

/** --verbose adds three lines, one of them with the totals. */
const OPTIONS = ["--no-dns", "--no-daemon", "--hosts-max", "200000", "--hosts-keep", "150000", "--verbose"];

/** Counts by IP host, and by protocol and port within each host. */
export function darkstat(bench: Bench, traffic: Traffic): Runner {
  need(debian("darkstat"));
  return {
    name: "darkstat",
    workload: traffic,
    async run(path: string): Promise<Run> {
      const { output, ...run } = timeCommand(bench, ["darkstat", "-r", path, ...OPTIONS]);
      const totals = /Total packets: (\d+), bytes: (\d+)/.exec(output);
      expectCount("darkstat's packets", Number(totals?.[1]), traffic.frames);
      expectCount("darkstat's bytes", Number(totals?.[2]), traffic.ipOctets);
      return run;
    },
  };
}
