import { type Config, NO_CONFIG } from "../../app/config/settings.ts";
import type { ReportedTable } from "../../app/reported-table.ts";
import { type DescribedFinding, describeFinding, octetsBothWays } from "../readout/ppp.ts";
import { type LinkSummary, summarise } from "./link-summary.ts";
import type { Ppp } from "./ppp.ts";

export interface PppReport {
  /** Those that failed or ended first, and then the busiest. */
  readonly links: ReportedTable<LinkSummary>;
  readonly findings: readonly DescribedFinding[];
}

const INTENT = /^(ppp|cdsl|cdt|rmonProbePpp|rmonProbeTemplate)/;

/** Of a config file, a report takes only what the links are audited against. */
export function intentOf({ pvcs, settings }: Config): Config {
  return { ...NO_CONFIG, pvcs, settings: settings.filter(({ key }) => INTENT.test(key)) };
}

export function pppReport({ links, findings }: Ppp, top: number): PppReport {
  const ranked = links
    .values()
    .toSorted((a, b) => Number(!a.reason) - Number(!b.reason) || octetsBothWays(b) - octetsBothWays(a));
  return {
    links: { count: links.size, evicted: links.evictions, top: ranked.slice(0, top).map(summarise) },
    findings: findings.rows.values().map(describeFinding),
  };
}
