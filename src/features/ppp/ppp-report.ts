import { fieldsOf } from "../../engine/dataset/column.ts";
import type { ReportPart } from "../../engine/dataset/outputs.ts";
import { columns, count } from "../../text/tables.ts";
import { type Attribute, type Audited, checksOf, type Status } from "./checks.ts";
import type { Ppp } from "./ppp.ts";
import { FINDING_COLUMNS, LINK_COLUMNS, STATUS_ORDER } from "./ppp-datasets.ts";

const STATUS_TEXT: Readonly<Record<Status, string>> = {
  broken: "broken",
  notSeen: "not yet seen",
  confirmed: "confirmed",
};

/** One piece of intent, with how many subjects have each status. */
interface Tally extends Record<Status, number> {
  readonly attribute: Attribute;
  readonly intended: string;
}

/** Empty if there are no rows. The first `textColumns` are aligned to the left. */
function section(
  title: string,
  header: string[],
  rows: (string | number)[][],
  total: number,
  textColumns = header.length,
) {
  if (total === 0) return [];
  return [[`${title} (${count(rows.length)} of ${count(total)})`, ...columns([header, ...rows], textColumns)]];
}

/** A piece of intent is broken if any subject breaks it, and otherwise confirmed if any confirms it. */
function summarise(subjects: readonly Audited[]): (Tally & { readonly status: Status })[] {
  const tallies = new Map<string, Tally>();
  for (const subject of subjects) {
    for (const { attribute, intended, status } of checksOf(subject)) {
      const key = `${attribute} ${intended}`;
      const tally = tallies.get(key) ?? { attribute, intended, confirmed: 0, broken: 0, notSeen: 0 };
      tallies.set(key, tally);
      tally[status]++;
    }
  }
  const statusOf = ({ broken, confirmed }: Tally): Status => (broken ? "broken" : confirmed ? "confirmed" : "notSeen");
  return [...tallies.values()]
    .map((tally) => ({ ...tally, status: statusOf(tally) }))
    .sort((a, b) => STATUS_ORDER[a.status] - STATUS_ORDER[b.status]);
}

/** Links that failed or ended come first, and then the busiest. */
export function pppReport(ppp: Ppp, subjects: readonly Audited[], most: number): ReportPart {
  const octetsOf = LINK_COLUMNS.octets.read;
  const top = ppp.links
    .values()
    .toSorted((a, b) => Number(!a.reason) - Number(!b.reason) || octetsOf(b) - octetsOf(a))
    .slice(0, most)
    .map((link) => fieldsOf(LINK_COLUMNS, link));
  const links = { count: ppp.links.size, evicted: ppp.links.evictions, top };
  const findings = ppp.findings.rows.values().map((finding) => fieldsOf(FINDING_COLUMNS, finding));
  const intent = summarise(subjects);
  const linkRows = links.top.map(({ name, phase, authentication, remote, reason, bundle }) => [
    bundle ? `${name} (bundle ${bundle.number})` : name,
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
  const intentRows = intent.map(({ attribute, intended, status, confirmed, broken, notSeen }) => [
    attribute,
    intended,
    STATUS_TEXT[status],
    confirmed,
    broken,
    notSeen,
  ]);
  const intentHeader = ["attribute", "intended", "status", "confirmed", "broken", "not yet seen"];
  return {
    fields: { ppp: { links, findings, intent } },
    sections: [
      ...section("PPP links", ["link", "phase", "user", "authentication", "address", "reason"], linkRows, links.count),
      ...section("Findings", ["subject", "attribute", "intended", "observed", "since"], findingRows, findings.length),
      ...section("Intent", intentHeader, intentRows, intent.length, 3),
    ],
  };
}
