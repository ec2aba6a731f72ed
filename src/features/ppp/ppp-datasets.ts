import { formatIPv4 } from "../../codec/ip-address.ts";
import {
  numberColumn,
  orderBy,
  plainColumn,
  searchedColumn,
  searchIn,
  textColumn,
} from "../../engine/dataset/column.ts";
import type { Dataset, Rows } from "../../engine/dataset/dataset.ts";
import { type Audited, type Check, checksOf, type Status } from "./checks.ts";
import { summariseEnd } from "./end-summary.ts";
import type { Finding } from "./findings.ts";
import type { Link } from "./link.ts";
import type { Ppp } from "./ppp.ts";
import { Tally } from "./worker/ppp-spec.ts";

/** Takes a copy, since the array is borrowed and a scan is long. */
function those<Item>(all: readonly Item[], isWanted: (item: Item) => boolean): Rows<Item> {
  const items = all.slice();
  return { extent: items.length, at: (position) => (isWanted(items[position]) ? items[position] : undefined) };
}

export const LINK_COLUMNS = {
  ifIndex: numberColumn("ifIndex", (link: Link) => link.ifIndex),
  name: textColumn("Link", (link: Link) => link.name),
  user: textColumn("User", (link: Link) => link.remote.name),
  phase: textColumn("Phase", (link: Link) => link.phase),
  authentication: plainColumn("Authentication", (link: Link) => link.authentication ?? null),
  secret: plainColumn("Secret", (link: Link) => link.remote.secretCheck),
  reason: searchedColumn("Reason", (link: Link) => link.reason),
  connections: numberColumn("Connections", (link: Link) => link.connections),
  octets: numberColumn(
    "Octets",
    (link: Link) => link.received(Tally.Octets) + link.transmitted(Tally.Octets),
    "octets",
  ),
  bundle: plainColumn("Bundle", ({ bundle, local }: Link) =>
    bundle
      ? {
          number: bundle.number,
          members: bundle.members.map(({ ifIndex }) => ifIndex),
          mrru: local.agreed?.multilink?.mrru ?? null,
        }
      : null,
  ),
  local: plainColumn("Concentrator", (link: Link) => summariseEnd(link.local, (tally) => link.transmitted(tally))),
  remote: {
    ...plainColumn("Subscriber", (link: Link) => summariseEnd(link.remote, (tally) => link.received(tally))),
    search: searchIn(({ remote }: Link) => [remote.outcome, remote.address ? formatIPv4(remote.address) : ""]),
  },
};

export function linkDataset({ links }: Ppp): Dataset<Link, typeof LINK_COLUMNS> {
  return {
    name: "ppp-links",
    title: "PPP links",
    medium: "any",
    columns: LINK_COLUMNS,
    defaultSort: "ifIndex",
    rows: (source) => those(links.values(), (link) => link.source === source),
    limits: () => [{ table: "ppp_links", fill: links }],
  };
}

export const FINDING_COLUMNS = {
  ifIndex: plainColumn("ifIndex", (finding: Finding) => finding.ifIndex),
  subject: textColumn("Subject", (finding: Finding) => finding.subject),
  attribute: textColumn("Attribute", (finding: Finding) => finding.attribute),
  intended: searchedColumn("Intended", (finding: Finding) => finding.intended),
  observed: searchedColumn("Observed", (finding: Finding) => finding.observed),
  sinceSeconds: numberColumn("Since", (finding: Finding) => Math.round(finding.since) / 1000, "seconds"),
};

export function findingDataset({ links, findings }: Ppp): Dataset<Finding, typeof FINDING_COLUMNS> {
  const sourceOf = ({ ifIndex }: Finding): number => links.at(ifIndex)?.source.ifIndex ?? ifIndex;
  return {
    name: "ppp-findings",
    title: "Findings",
    medium: "any",
    columns: FINDING_COLUMNS,
    defaultSort: "-sinceSeconds",
    rows: (source) => those(findings.rows.values(), (finding) => sourceOf(finding) === source.ifIndex),
  };
}

/** What needs attention comes first. */
export const STATUS_ORDER: Readonly<Record<Status, number>> = { broken: 0, notSeen: 1, confirmed: 2 };

const CHECK_COLUMNS = {
  ifIndex: plainColumn("ifIndex", (check: Check) => check.subject.ifIndex),
  subject: textColumn("Subject", (check: Check) => check.subject.name),
  attribute: textColumn("Attribute", (check: Check) => check.attribute),
  intended: searchedColumn("Intended", (check: Check) => check.intended),
  observed: plainColumn("Observed", (check: Check) => check.observed ?? null),
  status: {
    ...searchedColumn("Status", (check: Check) => check.status),
    order: orderBy((check: Check) => STATUS_ORDER[check.status]),
  },
};

/** More than all modules together can intend for one subject. */
const CHECKS_PER_SUBJECT = 96;

/** Checks are not stored. A subject's are made when a scan comes to it. */
function checkRows(subjects: readonly Audited[]): Rows<Check> {
  let current: Audited | undefined;
  let checks: Check[] = [];
  return {
    extent: subjects.length * CHECKS_PER_SUBJECT,
    at(position) {
      const subject = subjects[Math.floor(position / CHECKS_PER_SUBJECT)];
      if (subject !== current) [current, checks] = [subject, checksOf(subject)];
      return checks.at(position % CHECKS_PER_SUBJECT);
    },
  };
}

export function checkDataset(ppp: Ppp): Dataset<Check, typeof CHECK_COLUMNS> {
  return {
    name: "ppp-checks",
    title: "Intent",
    medium: "any",
    columns: CHECK_COLUMNS,
    defaultSort: "status",
    rows: (source) => checkRows(ppp.subjectsOn(source)),
  };
}
