import type { Work } from "../../clock/slices.ts";
import type { Labels, Samples } from "../../engine/dataset/samples.ts";
import { ethernetSources } from "../../engine/source-column.ts";
import { type Reading, reportOmitted, sourceLabels } from "../../outputs/metrics/reading.ts";
import { receiveStatistics } from "./lldp-mib.ts";
import type { NeighbourSummary } from "./neighbour-summary.ts";

/** IDs that differ on the wire can read the same, and no series may be there twice. */
function distinctLabels(neighbours: readonly NeighbourSummary[]): Labels[] {
  const all = neighbours.map((each) => ({
    chassis_id: each.chassisId,
    port_id: each.portId,
    system_name: each.systemName,
  }));
  return [...new Map(all.map((labels) => [JSON.stringify(labels), labels])).values()];
}

// biome-ignore format: a metric a line
export function* readLldp(reading: Reading, samples: Samples): Work {
  const present = reading.modules.lldp.neighbours().filter(({ status }) => status === "present");
  for (const source of ethernetSources(reading.context)) {
    yield;
    const out = samples.about(sourceLabels(source));
    const neighbours = present.filter(({ ifIndex }) => ifIndex === source.ifIndex);
    const listed = neighbours.slice(0, reading.settings.metricsLimit);
    out.add("rmon_lldp_neighbours", "LLDP neighbours at present.", neighbours.length);
    out.add("rmon_lldp_frames_total", "Valid LLDP frames that were received.", reading.served(receiveStatistics, "framesTotal", [source.ifIndex]));
    out.add("rmon_lldp_discarded_frames_total", "LLDP frames that were invalid or found no room.", reading.served(receiveStatistics, "framesDiscardedTotal", [source.ifIndex]));
    reportOmitted(out, "lldp_neighbours", neighbours.length - listed.length);
    for (const labels of distinctLabels(listed)) out.about(labels).add("rmon_lldp_neighbour_info", "An LLDP neighbour, in its own words.", 1);
  }
}
