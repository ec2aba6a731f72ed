import { fieldsOf } from "../../engine/dataset/column.ts";
import type { ReportPart } from "../../engine/dataset/outputs.ts";
import { columns, count } from "../../text/tables.ts";
import type { Ppp } from "./ppp.ts";
import { FINDING_COLUMNS, LINK_COLUMNS } from "./ppp-datasets.ts";

/** Empty if there are no rows. */
function section(title: string, header: string[], rows: string[][], total: number): string[][] {
  if (total === 0) return [];
  return [[`${title} (${count(rows.length)} of ${count(total)})`, ...columns([header, ...rows], header.length)]];
}

/** Links that failed or ended come first, and then the busiest. */
export function pppReport(ppp: Ppp, most: number): ReportPart {
  const octetsOf = LINK_COLUMNS.octets.read;
  const top = ppp.links
    .values()
    .toSorted((a, b) => Number(!a.reason) - Number(!b.reason) || octetsOf(b) - octetsOf(a))
    .slice(0, most)
    .map((link) => fieldsOf(LINK_COLUMNS, link));
  const links = { count: ppp.links.size, evicted: ppp.links.evictions, top };
  const findings = ppp.findings.rows.values().map((finding) => fieldsOf(FINDING_COLUMNS, finding));
  const linkRows = links.top.map(({ name, phase, authentication, remote, reason }) => [
    name,
    phase,
    remote.name,
    authentication ?? "",
    remote.address ?? "",
    reason,
  ]);
  const findingRows = findings.map(({ subject, attribute, intended, observed, sinceSeconds }) => [
    subject,
    attribute,
    intended,
    observed,
    `${count(sinceSeconds)} s`,
  ]);
  return {
    fields: { ppp: { links, findings } },
    sections: [
      ...section("PPP links", ["link", "phase", "user", "authentication", "address", "reason"], linkRows, links.count),
      ...section("Findings", ["subject", "attribute", "intended", "observed", "since"], findingRows, findings.length),
    ],
  };
}
