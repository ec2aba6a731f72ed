// Records as lines of text.
import { IpProtocol } from "../../codec/layers.ts";
import { labelText } from "../../engine/dataset/host-labels.ts";
import { printable } from "../../log.ts";
import { jsonText } from "../../text/escapes.ts";
import { count } from "../../text/tables.ts";
import type { TextBuffer } from "../../text/text-buffer.ts";
import { CSV_HEADER, writeCsvLine } from "./flow-csv.ts";
import { type FlowFields, flowFields } from "./flow-fields.ts";
import type { GeoFields } from "./flow-geo.ts";
import type { FlowRecord } from "./flow-record.ts";

export const FLOW_FORMATS = ["table", "csv", "json"] as const;

export interface FlowFormat {
  readonly header: string;
  /** Writes one line. */
  write(out: TextBuffer, record: FlowRecord): void;
}

const PROTOCOL_NAMES: Readonly<Record<number, string>> = {
  1: "icmp",
  2: "igmp",
  4: "ipip",
  6: "tcp",
  17: "udp",
  41: "6in4",
  47: "gre",
  50: "esp",
  51: "ah",
  58: "icmp6",
  88: "eigrp",
  89: "ospf",
  103: "pim",
  112: "vrrp",
  132: "sctp",
};

export function protocolName(protocol: number | null): string {
  return protocol === null ? "?" : (PROTOCOL_NAMES[protocol] ?? String(protocol));
}

/** The port is left out for a protocol that has none. */
export function endpointText(address: string, port: number, protocol: number | null): string {
  if (protocol !== IpProtocol.Tcp && protocol !== IpProtocol.Udp && protocol !== IpProtocol.Sctp) return address;
  return address.includes(":") ? `[${address}]:${port}` : `${address}:${port}`;
}

export function delayText(microseconds: number | null): string {
  if (microseconds === null) return "-";
  if (microseconds < 999_950) return `${(microseconds / 1000).toFixed(microseconds < 9995 ? 2 : 1)} ms`;
  return `${(microseconds / 1e6).toFixed(microseconds < 100e6 ? 2 : 0)} s`;
}

function durationUs({ start, end }: FlowFields): number | null {
  if (start === null || end === null) return null;
  const microseconds = (time: string): number => 1000 * Date.parse(time) + Number(time.slice(-4, -1));
  return microseconds(end) - microseconds(start);
}

/** Widths are fixed, because lines are printed as flows end. A negative width aligns left. */
// biome-ignore format: a column a line
const TABLE: readonly (readonly [heading: string, width: number, text: (flow: FlowFields) => string])[] = [
  ["start (UTC)", -23, ({ start }) => start?.slice(0, 23).replace("T", " ") ?? "-"],
  ["duration", 9, (flow) => delayText(durationUs(flow))],
  ["proto", -5, ({ protocol }) => protocolName(protocol)],
  ["client", -21, (flow) => endpointText(flow.client, flow.clientPort, flow.protocol)],
  ["server", -21, (flow) => endpointText(flow.server, flow.serverPort, flow.protocol)],
  ["packets", 9, (flow) => count(flow.clientPackets + flow.serverPackets)],
  ["octets up", 13, (flow) => count(flow.clientOctets)],
  ["octets down", 13, (flow) => count(flow.serverOctets)],
  ["rtt", 9, (flow) => delayText(flow.rttUs)],
  ["retrans", 7, (flow) => flow.clientRetransmissions === null ? "-" : count(flow.clientRetransmissions + (flow.serverRetransmissions ?? 0))],
  ["response", 9, (flow) => delayText(flow.responses ? (flow.responseTimeUs ?? 0) / flow.responses : null)],
  ["end", -10, (flow) => flow.endReason],
  ["application", -11, (flow) => flow.application ?? "-"],
  ["names", 0, namesText],
];

function tableLine(cell: (column: (typeof TABLE)[number]) => string): string {
  const cells = TABLE.map((column) =>
    column[1] < 0 ? cell(column).padEnd(-column[1]) : cell(column).padStart(column[1]),
  );
  return `${cells.join("  ").trimEnd()}\n`;
}

/** Who is talking to whom, as far as they have names, or an AS or a country. */
export function namesText(flow: FlowFields & Partial<GeoFields>): string {
  const client = labelText({
    name: flow.clientName,
    asn: flow.clientAsn,
    asName: flow.clientAsName,
    country: flow.clientCountry,
  });
  const server = labelText({
    name: flow.serverName,
    asn: flow.serverAsn,
    asName: flow.serverAsName,
    country: flow.serverCountry,
  });
  return printable(client ? `${client} > ${server || "?"}` : server);
}

export function tableRow(flow: FlowFields): string {
  return tableLine(([, , text]) => text(flow));
}

export type FieldsOf = (record: FlowRecord) => FlowFields;

export function tableFormat(fieldsOf: FieldsOf): FlowFormat {
  return {
    header: tableLine(([heading]) => heading),
    write: (out, record) => out.text(tableRow(fieldsOf(record))),
  };
}

export function jsonFormat(fieldsOf: FieldsOf): FlowFormat {
  return { header: "", write: (out, record) => out.text(`${jsonText(fieldsOf(record))}\n`) };
}

export type Formats = Readonly<Record<(typeof FLOW_FORMATS)[number], FlowFormat>>;

export const FORMATS: Formats = {
  table: tableFormat(flowFields),
  csv: { header: CSV_HEADER, write: writeCsvLine },
  json: jsonFormat(flowFields),
};
