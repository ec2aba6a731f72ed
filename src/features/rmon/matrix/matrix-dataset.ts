import { macAt, macColumn, vendorColumn } from "../../../engine/dataset/address-columns.ts";
import type { Dataset } from "../../../engine/dataset/dataset.ts";
import { withLabels } from "../../../engine/dataset/label-columns.ts";
import { errorColumn } from "../../../engine/dataset/table-columns.ts";
import type { Row } from "../../../memory/table-reader.ts";
import type { ActiveRows } from "../../../snmp/control/control-rows.ts";
import type { Collection } from "../collection.ts";
import { collectedRows, collectionFills, NO_TRAFFIC, TRAFFIC_HEADINGS, trafficColumns } from "../collection-rows.ts";
import { MATRIX_DESTINATION, MATRIX_SOURCE, MatrixCounter } from "./matrix-analyser.ts";

const [from, to] = [macAt(MATRIX_SOURCE), macAt(MATRIX_DESTINATION)];

export const MATRIX_COLUMNS = withLabels({
  source: macColumn("From", from, "sourceVendor"),
  sourceVendor: vendorColumn(from, "source"),
  destination: macColumn("To", to, "destinationVendor"),
  destinationVendor: vendorColumn(to, "destination"),
  ...trafficColumns(MatrixCounter.Frames, MatrixCounter.Octets),
  errors: errorColumn("Errors", MatrixCounter.Errors),
});

export function matrixDataset(controls: ActiveRows<Collection>): Dataset<Row, typeof MATRIX_COLUMNS> {
  return {
    name: "conversations",
    title: "MAC conversations",
    medium: "ethernet",
    collect: "matrix",
    columns: MATRIX_COLUMNS,
    defaultSort: "-octets",
    rows: (source) => collectedRows(controls.activities(), source),
    limits: () => collectionFills("matrix", controls.indexedActivities()),
    report: {
      field: "conversations",
      title: "Top conversations",
      rankedBy: "octets",
      headings: { source: "source", destination: "destination", ...TRAFFIC_HEADINGS },
    },
    page: {
      columns: ["source", "sourceName", "destination", "destinationName", "frames", "octets", "errors"],
      searchHint: "Name, address or vendor",
      empty: ["No conversations yet", NO_TRAFFIC],
    },
  };
}
