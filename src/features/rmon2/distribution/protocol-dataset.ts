import { textColumn } from "../../../engine/dataset/column.ts";
import type { Dataset } from "../../../engine/dataset/dataset.ts";
import type { Row } from "../../../memory/table-reader.ts";
import type { ActiveRows } from "../../../snmp/control/control-rows.ts";
import type { Collection } from "../../rmon/collection.ts";
import { collectedRows, NO_TRAFFIC, TRAFFIC_HEADINGS, trafficSeries } from "../../rmon/collection-rows.ts";
import { NUMBERED_COLUMNS } from "../numbered-collection.ts";
import type { ProtocolDirectory } from "../protocol-directory.ts";

/** A frame counts for a protocol at each layer. */
export function protocolDataset(controls: ActiveRows<Collection>, directory: ProtocolDirectory) {
  const nameOf = (row: Row): string => directory.nameOf(row.key(0));
  const columns = { name: textColumn("Protocol", nameOf, "path"), ...NUMBERED_COLUMNS };
  return {
    name: "protocols",
    title: "Protocols at every layer",
    medium: "ethernet",
    collect: "protocols",
    columns,
    defaultSort: "-octets",
    rows: (source) => collectedRows(controls.activities(), source),
    metrics: {
      table: "protocols",
      cap: "limit",
      rankedBy: "octets",
      // A manager may give two protocols one name, or none.
      labels: (row) => ({ protocol: nameOf(row), local_index: row.key(0) }),
      series: trafficSeries("rmon_protocol", "a protocol; a frame counts at each of its layers", columns),
    },
    report: {
      field: "protocols",
      title: "Top protocols",
      rankedBy: "octets",
      headings: { name: "protocol", ...TRAFFIC_HEADINGS },
    },
    page: {
      menu: { title: "Protocols", icon: "M12 4l9 4.5-9 4.5-9-4.5zM3 14l9 4.5 9-4.5" },
      columns: ["name", "frames", "octets"],
      hasShares: true,
      // Nearly every frame counts for a base layer, which tells nothing.
      where: "name!=wildcard-*",
      searchHint: "Name, such as dns",
      empty: ["No protocols yet", NO_TRAFFIC],
    },
  } satisfies Dataset<Row, typeof columns>;
}
