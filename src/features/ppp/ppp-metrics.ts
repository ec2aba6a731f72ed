import type { Work } from "../../clock/slices.ts";
import type { Samples } from "../../engine/dataset/samples.ts";
import { type Reading, sourceLabels } from "../../outputs/metrics/reading.ts";
import type { Phase } from "./link.ts";
import { probePpp } from "./private-mib.ts";

/** Sums only: a subscriber is no label. */
// biome-ignore format: a metric a line
export function* readPpp(reading: Reading, samples: Samples): Work {
  const { links, findings } = reading.modules.ppp;
  for (const source of reading.context.sources.values()) {
    if (links.countOn(source) === 0) continue;
    const phases: Record<Phase, number> = { dead: 0, discovery: 0, establish: 0, authenticate: 0, network: 0, terminate: 0 };
    for (const link of links.values()) if (link.source === source) phases[link.phase]++;
    samples.about(sourceLabels(source)).addBy("rmon_ppp_links", "PPP links in each phase.", "phase", phases);
    yield;
  }
  const attributes: Record<string, number> = {};
  for (const { attribute } of findings.rows.values()) attributes[attribute] = (attributes[attribute] ?? 0) + 1;
  samples.addBy("rmon_findings", "Links and circuits that differ from what is intended.", "attribute", attributes);
  samples.add("rmon_dropped_findings_total", "Occasions on which a finding found no room.", findings.dropped);
  samples.add("rmon_ppp_refused_links_total", "Occasions on which a new PPP link found no room.", links.refusals);
  samples.add("rmon_ppp_malformed_packets_total", "PPP control packets that were cut off or did not add up.", reading.served(probePpp, "malformedPackets"));
}
