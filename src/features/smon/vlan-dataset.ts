import { textColumn } from "../../engine/dataset/column.ts";
import type { Dataset } from "../../engine/dataset/dataset.ts";
import type { Row } from "../../memory/table-reader.ts";
import type { ActiveRows } from "../../snmp/control/control-rows.ts";
import type { Collection } from "../rmon/collection.ts";
import { collectedRows, TRAFFIC_HEADINGS, trafficSeries } from "../rmon/collection-rows.ts";
import { NUMBERED_COLUMNS } from "../rmon2/numbered-collection.ts";

const vlanOf = (row: Row): number => row.key(0);

const VLAN_COLUMNS = { vlan: textColumn("VLAN", vlanOf, "label"), ...NUMBERED_COLUMNS };

export function vlanDataset(controls: ActiveRows<Collection>): Dataset<Row, typeof VLAN_COLUMNS> {
  return {
    name: "vlans",
    title: "VLANs by outer tag",
    medium: "ethernet",
    collect: "vlans",
    columns: VLAN_COLUMNS,
    defaultSort: "-octets",
    rows: (source) => collectedRows(controls.activities(), source),
    metrics: {
      table: "vlans",
      cap: "limit",
      rankedBy: "octets",
      labels: (row) => ({ vlan: vlanOf(row) }),
      series: trafficSeries("rmon_vlan", "a VLAN", VLAN_COLUMNS),
    },
    report: { field: "vlans", title: "Top VLANs", rankedBy: "octets", headings: { vlan: "VLAN", ...TRAFFIC_HEADINGS } },
    page: {
      menu: { title: "VLANs", icon: "M4 4h8l8.5 8.5-8 8L4 12zM8.5 8.5h.01" },
      columns: ["vlan", "frames", "octets"],
      hasShares: true,
      searchHint: "VLAN number",
      empty: [
        "No tagged frames",
        "Many switches strip the tags from mirrored frames unless the session is told to keep them.",
      ],
    },
  };
}
