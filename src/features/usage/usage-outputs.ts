import type { Outputs } from "../../engine/dataset/outputs.ts";
import { type Cell, ranking, share } from "../../text/tables.ts";
import type { HostDirectory } from "../names/host-directory.ts";
import { hostDatasets } from "./host-datasets.ts";
import { applicationDataset, serviceDataset } from "./named-datasets.ts";
import type { SourceUsage } from "./source-usage.ts";
import type { Usage } from "./tallies.ts";

const NO_ROWS = { count: 0, evicted: 0, top: [] };
const HEADINGS = ["flows", "packets", "IP octets", "share"];

export function usageOutputs(all: () => readonly SourceUsage[], names: HostDirectory): Outputs {
  const byApplication = applicationDataset(all);
  const byService = serviceDataset(all, names);
  return {
    datasets: [byApplication, byService, ...Object.values(hostDatasets(all, names))],
    describeSource: (source) => ({ hasUsage: all().some((each) => each.source === source) }),
    // The shares are of the IP octets, which a dataset's own ranking would take of the frames' octets.
    async report({ rank, isAboutFrames }) {
      const usage = all().at(0);
      const applications = usage ? await rank(byApplication, usage.source) : NO_ROWS;
      const services = usage ? await rank(byService, usage.source) : NO_ROWS;
      const counts = ({ flows, packets, octets }: Pick<Usage, "flows" | "packets" | "octets">): Cell[] => [
        flows,
        packets,
        octets,
        share(octets, usage?.octets ?? 0),
      ];
      // biome-ignore format: a ranking a line
      const sections = [
        ranking("Top applications", applications, ["application", ...HEADINGS], (row) => [row.application, ...counts(row)]),
        ranking("Top services", services, ["service", "category", ...HEADINGS], (row) => [row.service, row.category ?? "", ...counts(row)]),
      ];
      return { fields: { applications, services }, sections: isAboutFrames ? sections : [] };
    },
  };
}
