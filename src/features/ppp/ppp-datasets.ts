import { formatIPv4 } from "../../codec/ip-address.ts";
import type { DataSource } from "../../engine/data-source.ts";
import { by, type Items, inTexts, itemsOf } from "../../engine/dataset/scan.ts";
import type { NeighbourSummary } from "../lldp/neighbour-summary.ts";
import { describeFinding, octetsBothWays } from "../readout/ppp.ts";
import type { Served } from "../served.ts";
import type { Finding } from "./findings.ts";
import type { Link } from "./link.ts";
import { summarise } from "./link-summary.ts";

/** Takes a copy, since the array is borrowed and a scan is long. */
function those<Item>(all: readonly Item[], isWanted: (item: Item) => boolean): Items<Item> {
  const items = all.slice();
  return { extent: items.length, at: (place) => (isWanted(items[place]) ? items[place] : undefined) };
}

export function pppLinks({ modules }: Served, source: DataSource) {
  return {
    items: those(modules.ppp.links.values(), (link) => link.source === source),
    orders: {
      ifIndex: by((link: Link) => link.ifIndex),
      name: by((link: Link) => link.name),
      user: by((link: Link) => link.remote.name),
      phase: by((link: Link) => link.phase),
      connections: by((link: Link) => link.connections),
      octets: by(octetsBothWays),
    },
    defaultSort: "ifIndex",
    searching: inTexts(({ name, phase, reason, remote }: Link) => [
      ...[name, phase, reason, remote.name, remote.outcome],
      remote.address ? formatIPv4(remote.address) : "",
    ]),
    show: summarise,
  };
}

export function pppFindings({ modules: { ppp } }: Served, source: DataSource) {
  const sourceOf = ({ ifIndex }: Finding): number => ppp.links.at(ifIndex)?.source.ifIndex ?? ifIndex;
  return {
    items: those(ppp.findings.rows.values(), (finding) => sourceOf(finding) === source.ifIndex),
    orders: {
      subject: by((finding: Finding) => finding.subject),
      attribute: by((finding: Finding) => finding.attribute),
      sinceSeconds: by((finding: Finding) => finding.since),
    },
    defaultSort: "-sinceSeconds",
    searching: inTexts(({ subject, attribute, intended, observed }: Finding) => [
      subject,
      attribute,
      intended,
      observed,
    ]),
    show: describeFinding,
  };
}

export function neighbours({ modules }: Served, source: DataSource) {
  return {
    items: itemsOf(modules.lldp.neighbours().filter(({ ifIndex }) => ifIndex === source.ifIndex)),
    orders: {
      systemName: by((each: NeighbourSummary) => each.systemName.toLowerCase()),
      portId: by((each: NeighbourSummary) => each.portId),
      lastHeardSeconds: by((each: NeighbourSummary) => each.lastHeardSeconds),
    },
    defaultSort: "systemName",
    searching: inTexts((each: NeighbourSummary) => Object.values(each).filter((value) => typeof value !== "number")),
    show: (each: NeighbourSummary) => each,
  };
}
