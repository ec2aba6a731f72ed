// The hosts of a source: each as a whole, and by its applications, its services and its peers.
import { isIPv4 } from "../../codec/naming/binding.ts";
import { type IpColumn, ipColumnOf } from "../../engine/dataset/address-columns.ts";
import { type Columns, plainColumn, textColumn } from "../../engine/dataset/column.ts";
import type { Dataset, Rows } from "../../engine/dataset/dataset.ts";
import { withLabels } from "../../engine/dataset/label-columns.ts";
import { addressOfKey } from "../names/address-key.ts";
import type { HostDirectory } from "../names/host-directory.ts";
import { type HostTables, KeyWord } from "./host-tables.ts";
import type { SourceUsage } from "./source-usage.ts";
import { octetsColumn, optionalText, USAGE_COLUMNS, type Used } from "./usage-columns.ts";

type TableName = "hosts" | "applications" | "services" | "peers";

interface HostRow extends Used {
  readonly key: Int32Array;
  /** Where in the key the host's address is. A peer's is in the other half. */
  readonly at: number;
  /** The application or the service, in those two tables. */
  readonly name: string;
}

function addressColumn(title: string, offset: number): IpColumn<HostRow> {
  return ipColumnOf<HostRow>(title, {
    isV6: ({ key, at }) => !isIPv4(key, at ^ offset),
    word: ({ key, at }, index) => key[(at ^ offset) + index],
  });
}

/** A pair of peers has one row in the table, and here one for each of the two. */
function rowsOf(source: SourceUsage, tables: HostTables, table: TableName): Rows<HostRow> {
  const { rows, tallies, fill } = tables[table];
  const ends = table === "peers" ? 2 : 1;
  const nameOf = (row: number, key: Int32Array): string => {
    if (table === "applications") return source.applications.rows[key[KeyWord.Application]].name;
    return table === "services" ? tables.serviceNames[row] : "";
  };
  return {
    extent: ends * rows.size,
    fill,
    sourceOctets: () => BigInt(source.octets),
    at(position) {
      const row = Math.floor(position / ends);
      const key = rows.keys.slice(row * rows.keyWords, (row + 1) * rows.keyWords);
      const usage = tallies.read(row);
      if (position % ends === 0) return { key, at: 0, name: nameOf(row, key), usage };
      if (key.every((word, i) => word === key[i ^ KeyWord.Peer])) return undefined;
      return { key, at: KeyWord.Peer, name: "", usage: { ...usage, sent: usage.received, received: usage.sent } };
    },
  };
}

export function hostDatasets(all: () => readonly SourceUsage[], names: HostDirectory) {
  const host = {
    address: addressColumn("Host", 0),
    isLocal: plainColumn("Local", ({ key, at }: HostRow) => names.networkOf(addressOfKey(key, at)).isLocal),
  };
  const counts = {
    ...USAGE_COLUMNS,
    outOctets: octetsColumn("Sent", "sent"),
    inOctets: octetsColumn("Received", "received"),
  };
  const serviceOf = ({ key, name }: HostRow): string | null => (key[KeyWord.HasService] ? name : null);
  const services = {
    service: optionalText("Service", serviceOf),
    category: optionalText("Category", (row: HostRow) => serviceOf(row) && names.categoryOf(row.name)),
    application: optionalText("Application", (row: HostRow) => (serviceOf(row) === null ? row.name : null)),
  };
  const application = textColumn("Application", ({ name }: HostRow) => name, "label");
  // The parameters `host` and `among` are not about the peer.
  const peer = { ...addressColumn("Peer", KeyWord.Peer), isOneOf: undefined };

  const dataset = <C extends Columns<HostRow>>(
    name: string,
    title: string,
    table: TableName,
    columns: C,
  ): Dataset<HostRow, C> => ({
    name,
    title,
    medium: "ethernet",
    collect: "usage",
    columns,
    defaultSort: "-octets",
    rows(source) {
      const usage = all().find((each) => each.source === source);
      return usage?.byHost && rowsOf(usage, usage.byHost, table);
    },
    limits: () =>
      all().flatMap(({ source, byHost }) =>
        byHost ? [{ table: name.replace("-", "_"), source, fill: byHost[table].fill }] : [],
      ),
  });
  // biome-ignore format: a dataset a line
  return {
    hosts: dataset("host-usage", "Hosts by their flows", "hosts", withLabels({ ...host, ...counts })),
    applications: dataset("host-applications", "Applications of hosts", "applications", withLabels({ ...host, application, ...counts })),
    services: dataset("host-services", "Services of hosts", "services", withLabels({ ...host, ...services, ...counts })),
    peers: dataset("host-peers", "Peers of hosts", "peers", withLabels({ ...host, peer, ...counts })),
  };
}
