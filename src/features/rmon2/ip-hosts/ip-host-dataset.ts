import { ipColumn } from "../../../engine/dataset/address-columns.ts";
import type { Dataset } from "../../../engine/dataset/dataset.ts";
import { withLabels } from "../../../engine/dataset/label-columns.ts";
import type { Row } from "../../../memory/table-reader.ts";
import { collectedRows, HOST_HEADINGS, hostColumns, hostSeries, NO_TRAFFIC } from "../../rmon/collection-rows.ts";
import { AddressCounter, FIRST_ADDRESS } from "../address-keys.ts";
import { type LayeredRows, layeredFills } from "../layered-collection.ts";

export const IP_HOST_COLUMNS = withLabels({
  address: ipColumn("Address", FIRST_ADDRESS),
  ...hostColumns(AddressCounter),
});

export function ipHostDataset(controls: LayeredRows): Dataset<Row, typeof IP_HOST_COLUMNS> {
  return {
    name: "ip-hosts",
    title: "IP hosts",
    medium: "ethernet",
    collect: "ip-hosts",
    columns: IP_HOST_COLUMNS,
    defaultSort: "-octets",
    rows: (source) => collectedRows(controls.activities(), source),
    limits: () => layeredFills("hosts", controls),
    metrics: {
      table: "ip_hosts",
      cap: "top",
      rankedBy: "octets",
      labels: (row) => ({ address: IP_HOST_COLUMNS.address.read(row) }),
      series: hostSeries("rmon_ip_host", IP_HOST_COLUMNS),
      info: {
        name: "rmon_ip_host_info",
        help: "The name, network, AS and country of one of the busiest hosts.",
        of: "address",
      },
    },
    report: { field: "ipHosts", title: "Top IP hosts", rankedBy: "outOctets", headings: HOST_HEADINGS },
    page: {
      columns: ["address", "name", "outOctets", "inOctets", "octets", "outFrames"],
      searchHint: "Name, address, 10.0.0.0/8",
      empty: ["No hosts yet", NO_TRAFFIC],
    },
  };
}
