import type { DataSource } from "../../../engine/data-source.ts";
import { type List, type Scan, type Selector, scanOf } from "../../../engine/dataset/scan.ts";
import { atmCircuits, atmConversations } from "../../../features/atm/atm-datasets.ts";
import { neighbours, pppFindings, pppLinks } from "../../../features/ppp/ppp-datasets.ts";
import type { Served } from "../../../features/served.ts";
import { addresses, conversations, hosts, ipConversations, ipHosts, protocols, vlans } from "./traffic-lists.ts";

function scanning<Item, Shown>(list: (served: Served, source: DataSource) => List<Item, Shown>) {
  return (served: Served, source: DataSource, selector: Selector): Scan<Shown> =>
    scanOf(list(served, source), selector);
}

/** The lists of a source, by the last part of their routes. */
export const SOURCE_LISTS = {
  hosts: scanning(hosts),
  conversations: scanning(conversations),
  "ip-hosts": scanning(ipHosts),
  "ip-conversations": scanning(ipConversations),
  addresses: scanning(addresses),
  protocols: scanning(protocols),
  vlans: scanning(vlans),
  "atm-circuits": scanning(atmCircuits),
  "atm-conversations": scanning(atmConversations),
  "ppp-links": scanning(pppLinks),
  "ppp-findings": scanning(pppFindings),
  neighbours: scanning(neighbours),
};

export type ListName = keyof typeof SOURCE_LISTS;
export type RowOf<Name extends ListName> =
  ReturnType<(typeof SOURCE_LISTS)[Name]> extends Scan<infer Shown> ? Shown : never;
