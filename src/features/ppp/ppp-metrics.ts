import type { Work } from "../../clock/slices.ts";
import type { DataSource } from "../../engine/data-source.ts";
import type { Samples } from "../../engine/dataset/samples.ts";
import type { Phase } from "./link.ts";
import type { Ppp } from "./ppp.ts";

/** Only totals: a label for each subscriber would make too many series. */
// biome-ignore format: a metric a line
export function* readPpp(ppp: Ppp, sources: readonly DataSource[], samples: Samples): Work {
  const { links, findings } = ppp;
  for (const source of sources) {
    if (links.countOn(source) === 0) continue;
    const phases: Record<Phase, number> = { dead: 0, discovery: 0, establish: 0, authenticate: 0, network: 0, terminate: 0 };
    for (const link of links.values()) if (link.source === source) phases[link.phase]++;
    samples.aboutSource(source).addBy("rmon_ppp_links", "PPP links in each phase.", "phase", phases);
    yield;
  }
  const attributes: Record<string, number> = {};
  for (const { attribute } of findings.rows.values()) attributes[attribute] = (attributes[attribute] ?? 0) + 1;
  samples.addBy("rmon_findings", "Links and circuits that differ from what is intended.", "attribute", attributes);
  samples.add("rmon_dropped_findings_total", "Occasions on which a finding was dropped because the table was full.", findings.dropped);
  samples.add("rmon_ppp_refused_links_total", "Occasions on which a new PPP link was refused because the table was full.", links.refusals);
  samples.add("rmon_ppp_malformed_packets_total", "PPP control packets that were truncated or had inconsistent lengths.", ppp.malformedPackets);
}
