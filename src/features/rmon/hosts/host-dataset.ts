import { macAt, macColumn, vendorColumn } from "../../../engine/dataset/address-columns.ts";
import type { Dataset } from "../../../engine/dataset/dataset.ts";
import { withLabels } from "../../../engine/dataset/label-columns.ts";
import { counterColumn, errorColumn } from "../../../engine/dataset/table-columns.ts";
import type { Row } from "../../../memory/table-reader.ts";
import type { ActiveRows } from "../../../snmp/control/control-rows.ts";
import type { Collection } from "../collection.ts";
import {
  collectedRows,
  collectionFills,
  HOST_HEADINGS,
  hostColumns,
  hostSeries,
  NO_TRAFFIC,
} from "../collection-rows.ts";
import { HOST_ADDRESS, HostCounter } from "./host-analyser.ts";

const mac = macAt(HOST_ADDRESS);

export const HOST_COLUMNS = withLabels({
  address: macColumn("Address", mac, "vendor"),
  vendor: vendorColumn(mac, "address"),
  ...hostColumns(HostCounter),
  outErrors: errorColumn("Errors", HostCounter.OutErrors),
  outBroadcastFrames: counterColumn("Broadcasts sent", "frames", HostCounter.OutBroadcast),
  outMulticastFrames: counterColumn("Multicasts sent", "frames", HostCounter.OutMulticast),
});

export function hostDataset(controls: ActiveRows<Collection>): Dataset<Row, typeof HOST_COLUMNS> {
  return {
    name: "hosts",
    title: "MAC hosts",
    medium: "ethernet",
    collect: "hosts",
    columns: HOST_COLUMNS,
    defaultSort: "-octets",
    rows: (source) => collectedRows(controls.activities(), source),
    limits: () => collectionFills("hosts", controls.indexedActivities()),
    metrics: {
      table: "hosts",
      cap: "top",
      rankedBy: "octets",
      labels: (row) => ({ address: HOST_COLUMNS.address.read(row) }),
      series: hostSeries("rmon_host", HOST_COLUMNS),
      info: { name: "rmon_host_info", help: "The name of one of the busiest hosts.", of: "address" },
    },
    report: { field: "hosts", title: "Top hosts", rankedBy: "outOctets", headings: HOST_HEADINGS },
    page: {
      columns: ["address", "name", "vendor", "outOctets", "inOctets", "octets", "outFrames", "outErrors"],
      searchHint: "Name, address or vendor",
      empty: ["No hosts yet", NO_TRAFFIC],
    },
  };
}
