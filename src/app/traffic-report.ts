// The part of a report that ranks hosts, conversations, protocols and VLANs.
import { formatMac } from "../codec/ethernet.ts";
import { formatIp } from "../codec/ip-address.ts";
import type { DataSource } from "../engine/data-source.ts";
import type { Modules } from "../features/features.ts";
import {
  CONVERSATION_COUNTS,
  type Collected,
  HOST_COUNTS,
  IP_CONVERSATION_COUNTS,
  IP_HOST_COUNTS,
  NUMBERED_COUNTS,
  tableOf,
} from "../features/readout/traffic.ts";
import { HOST_ADDRESS } from "../features/rmon/hosts/host-analyser.ts";
import { MATRIX_DESTINATION, MATRIX_SOURCE } from "../features/rmon/matrix/matrix-analyser.ts";
import { addressIn, FIRST_ADDRESS, SECOND_ADDRESS } from "../features/rmon2/address-keys.ts";
import type { Row } from "../memory/table-reader.ts";
import { type Counts, countsIn, type ReportedTable, topOf } from "./reported-table.ts";

interface Host {
  readonly address: string;
}

interface Conversation {
  readonly source: string;
  readonly destination: string;
}

export interface TrafficReport {
  readonly hosts: ReportedTable<Host & Counts<typeof HOST_COUNTS>>;
  readonly conversations: ReportedTable<Conversation & Counts<typeof CONVERSATION_COUNTS>>;
  /** A frame counts for a protocol at each layer. */
  readonly protocols: ReportedTable<{ readonly name: string } & Counts<typeof NUMBERED_COUNTS>>;
  readonly ipHosts: ReportedTable<Host & Counts<typeof IP_HOST_COUNTS>>;
  readonly ipConversations: ReportedTable<Conversation & Counts<typeof IP_CONVERSATION_COUNTS>>;
  readonly vlans: ReportedTable<{ readonly vlan: number } & Counts<typeof NUMBERED_COUNTS>>;
}

/** Without a source, each table is empty. */
export async function trafficReport(
  modules: Modules,
  source: DataSource | undefined,
  top: number,
): Promise<TrafficReport> {
  const ranked = <Entry>(name: Collected, counter: number, describe: (row: Row) => Entry) =>
    topOf(source && tableOf(modules, source, name), counter, top, describe);
  return {
    hosts: await ranked("hosts", HOST_COUNTS.outOctets, (row) => ({
      address: formatMac(row.octets(HOST_ADDRESS)),
      ...countsIn(row, HOST_COUNTS),
    })),
    conversations: await ranked("matrix", CONVERSATION_COUNTS.octets, (row) => ({
      source: formatMac(row.octets(MATRIX_SOURCE)),
      destination: formatMac(row.octets(MATRIX_DESTINATION)),
      ...countsIn(row, CONVERSATION_COUNTS),
    })),
    protocols: await ranked("protocols", NUMBERED_COUNTS.octets, (row) => ({
      name: modules.rmon2.directory.nameOf(row.key(0)),
      ...countsIn(row, NUMBERED_COUNTS),
    })),
    ipHosts: await ranked("ip-hosts", IP_HOST_COUNTS.outOctets, (row) => ({
      address: formatIp(addressIn(row, FIRST_ADDRESS)),
      ...countsIn(row, IP_HOST_COUNTS),
    })),
    ipConversations: await ranked("ip-matrix", IP_CONVERSATION_COUNTS.octets, (row) => ({
      source: formatIp(addressIn(row, FIRST_ADDRESS)),
      destination: formatIp(addressIn(row, SECOND_ADDRESS)),
      ...countsIn(row, IP_CONVERSATION_COUNTS),
    })),
    vlans: await ranked("vlans", NUMBERED_COUNTS.octets, (row) => ({
      vlan: row.key(0),
      ...countsIn(row, NUMBERED_COUNTS),
    })),
  };
}
