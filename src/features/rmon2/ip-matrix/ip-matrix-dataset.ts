import { ipColumn } from "../../../engine/dataset/address-columns.ts";
import type { Dataset } from "../../../engine/dataset/dataset.ts";
import { withLabels } from "../../../engine/dataset/label-columns.ts";
import type { Row } from "../../../memory/table-reader.ts";
import { collectedRows, NO_TRAFFIC, TRAFFIC_HEADINGS, trafficColumns } from "../../rmon/collection-rows.ts";
import { AddressCounter, FIRST_ADDRESS, SECOND_ADDRESS } from "../address-keys.ts";
import { type LayeredRows, layeredFills } from "../layered-collection.ts";

export const IP_MATRIX_COLUMNS = withLabels({
  source: ipColumn("From", FIRST_ADDRESS),
  destination: ipColumn("To", SECOND_ADDRESS),
  ...trafficColumns(AddressCounter.OutFrames, AddressCounter.OutOctets),
});

export function ipMatrixDataset(controls: LayeredRows): Dataset<Row, typeof IP_MATRIX_COLUMNS> {
  return {
    name: "ip-conversations",
    title: "IP conversations",
    medium: "ethernet",
    collect: "ip-matrix",
    columns: IP_MATRIX_COLUMNS,
    defaultSort: "-octets",
    rows: (source) => collectedRows(controls.activities(), source),
    limits: () => layeredFills("matrix", controls),
    report: {
      field: "ipConversations",
      title: "Top IP conversations",
      rankedBy: "octets",
      headings: { source: "source", destination: "destination", ...TRAFFIC_HEADINGS },
    },
    page: {
      columns: ["source", "sourceName", "destination", "destinationName", "frames", "octets"],
      searchHint: "Name, address, 10.0.0.0/8",
      empty: ["No conversations yet", NO_TRAFFIC],
    },
  };
}
