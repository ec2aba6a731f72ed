import { printable } from "../app/log.ts";
import type { PppReport } from "../features/ppp/ppp-report.ts";
import { columns, count } from "../text/tables.ts";

function section(title: string, header: string[], rows: string[][], total: number): string[][] {
  if (total === 0) return [];
  const lines = columns([header, ...rows.map((row) => row.map(printable))], header.length);
  return [[`${title} (${count(rows.length)} of ${count(total)})`, ...lines]];
}

/** Empty for a file without PPP. */
export function pppSections({ links, findings }: PppReport): string[][] {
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
  return [
    ...section("PPP links", ["link", "phase", "user", "authentication", "address", "reason"], linkRows, links.count),
    ...section("Findings", ["subject", "attribute", "intended", "observed", "since"], findingRows, findings.length),
  ];
}
