// The active and the recent flows of a source. A row is about its whole flow, not only about the last record.
import { type IpColumn, ipColumnOf } from "../../engine/dataset/address-columns.ts";
import { type Column, numberColumn, orderBy, plainColumn, thenBy } from "../../engine/dataset/column.ts";
import type { Dataset } from "../../engine/dataset/dataset.ts";
import { withLabels } from "../../engine/dataset/label-columns.ts";
import { activeFlows } from "./active-flows.ts";
import { addressReader } from "./flow-address.ts";
import { END_REASONS, timeText } from "./flow-fields.ts";
import type { FlowKey } from "./flow-key.ts";
import type { FlowLabels, FlowRecord } from "./flow-record.ts";
import { protocolName } from "./flow-text.ts";
import type { Flows } from "./flows.ts";
import { EndReason, Side } from "./worker/flow-layout.ts";

/** A search takes a network, or a part of an address with a dot or a colon: a number alone is a port. */
export function addressColumn(title: string, side: Side): IpColumn<FlowKey> {
  return ipColumnOf(title, addressReader(side), /^[\da-f:.]*[:.][\da-f:.]*$/);
}

/** A search takes the whole number, with or without a colon before it. */
export function portColumn(title: string, side: Side): Column<FlowKey, number> {
  const read = (flow: FlowKey): number => flow.port(side);
  return {
    title,
    type: "label",
    read,
    order: orderBy(read),
    search(text) {
      const port = Number(/^:?(\d{1,5})$/.exec(text)?.[1]);
      return (flow) => read(flow) === port;
    },
  };
}

/** A search takes its name, such as "udp". */
export const PROTOCOL_COLUMN: Column<FlowKey, number | null> = {
  title: "Protocol",
  type: "label",
  read: (flow) => flow.protocol,
  order: orderBy((flow) => flow.protocol ?? -1),
  search: (text) => (flow) => /^[a-z]/.test(text) && protocolName(flow.protocol) === text,
};

/** What is not known sorts before all that is. */
function optionalColumn(title: string, read: (flow: FlowRecord) => number | null): Column<FlowRecord, number | null> {
  return { ...plainColumn(title, read), order: orderBy((flow) => read(flow) ?? -1) };
}

function timeColumn(title: string, read: (flow: FlowRecord) => number | null): Column<FlowRecord, string | null> {
  return { ...plainColumn(title, (flow) => timeText(read(flow))), order: optionalColumn(title, read).order };
}

export function wholeOctets(flow: FlowRecord): number {
  return flow.wholeOctets(Side.Client) + flow.wholeOctets(Side.Server);
}

/** Flows without the name sort last. */
function nameColumn(title: string, read: (labels: FlowLabels) => string | null): Column<FlowRecord, string | null> {
  return {
    title,
    type: "text",
    read: ({ labels }) => read(labels),
    order: orderBy(({ labels }) => read(labels)?.toLowerCase() ?? "\uffff"),
    search: (text) => (flow) => read(flow.labels)?.toLowerCase().includes(text) ?? false,
  };
}

const [CLIENT, SERVER] = [addressColumn("Client", Side.Client), addressColumn("Server", Side.Server)];

const FLOW_COLUMNS = withLabels({
  start: timeColumn("Start", (flow) => flow.wholeStart),
  end: timeColumn("Last frame", (flow) => flow.end),
  protocol: PROTOCOL_COLUMN,
  client: CLIENT,
  clientPort: portColumn("Client's port", Side.Client),
  server: SERVER,
  serverPort: portColumn("Server's port", Side.Server),
  application: nameColumn("Application", ({ application }) => application?.name ?? null),
  applicationSource: plainColumn("Told by", ({ labels }: FlowRecord) => labels.application?.source ?? null),
  serverName: thenBy(
    nameColumn("Server's name", ({ serverName }) => serverName),
    SERVER,
  ),
  service: nameColumn("Service", ({ service }) => service),
  clientName: thenBy(
    nameColumn("Client's name", ({ clientName }) => clientName),
    CLIENT,
  ),
  vlan: optionalColumn("VLAN", (flow) => flow.vlan(flow.leadingSide)),
  dscp: optionalColumn("DSCP", (flow) => flow.dscp(flow.leadingSide)),
  packets: numberColumn("Packets", (flow: FlowRecord) => flow.wholePackets, "frames"),
  octets: numberColumn("Octets", wholeOctets, "octets"),
  clientOctets: numberColumn("From the client", (flow: FlowRecord) => flow.wholeOctets(Side.Client), "octets"),
  serverOctets: numberColumn("From the server", (flow: FlowRecord) => flow.wholeOctets(Side.Server), "octets"),
  rttUs: optionalColumn("Round trip", (flow) => flow.rttUs),
  clientRttUs: optionalColumn("Round trip to the client", (flow) => flow.clientRttUs),
  serverRttUs: optionalColumn("Round trip to the server", (flow) => flow.serverRttUs),
  retransmissions: optionalColumn("Retransmissions", (flow) => flow.wholeRetransmissions),
  meanResponseTimeUs: optionalColumn("Response time", (flow) => flow.meanResponseTimeUs),
});

const ACTIVE_COLUMNS = {
  ...FLOW_COLUMNS,
  bitsPerSecond: numberColumn("Now", (flow: FlowRecord) => 8 * flow.octetsPerSecond),
  isClosed: plainColumn("Closed", (flow: FlowRecord) => flow.isClosed),
};

const endReasonOf = (flow: FlowRecord): string => END_REASONS[flow.endReason];

const RECENT_COLUMNS = {
  ...FLOW_COLUMNS,
  endReason: {
    ...plainColumn("End", endReasonOf),
    order: orderBy(endReasonOf),
    search: (text: string) => (flow: FlowRecord) => flow.endReason !== EndReason.Active && endReasonOf(flow) === text,
  },
};

export function activeFlowDataset(flows: Flows): Dataset<FlowRecord, typeof ACTIVE_COLUMNS> {
  return {
    name: "flows",
    title: "Active flows",
    medium: "ethernet",
    collect: "flows",
    columns: ACTIVE_COLUMNS,
    defaultSort: "-bitsPerSecond",
    rows(source) {
      const ofSource = flows.of(source);
      return ofSource && activeFlows(ofSource);
    },
    limits: () => flows.all.map(({ source, fill }) => ({ table: "flows", source, fill })),
  };
}

export function recentFlowDataset(flows: Flows): Dataset<FlowRecord, typeof RECENT_COLUMNS> {
  return {
    name: "recent-flows",
    title: "Recent flows",
    medium: "ethernet",
    collect: "flows",
    columns: RECENT_COLUMNS,
    defaultSort: "-end",
    rows: (source) => flows.of(source)?.recent.rows(source.ifIndex),
  };
}
