import { ipColumn, macColumn, vendorColumn } from "../../../engine/dataset/address-columns.ts";
import type { Dataset } from "../../../engine/dataset/dataset.ts";
import { withLabels } from "../../../engine/dataset/label-columns.ts";
import type { Row } from "../../../memory/table-reader.ts";
import { collectedRows } from "../../rmon/collection-rows.ts";
import { FIRST_ADDRESS } from "../address-keys.ts";
import type { AddressMap } from "./address-map.ts";
import { MapCounter } from "./address-map-analyser.ts";

const macOf = (row: Row): number => row.low(MapCounter.MacStart) * 2 ** 16 + (row.low(MapCounter.MacEnd) >>> 16);

const ADDRESS_COLUMNS = withLabels({
  address: ipColumn("IP address", FIRST_ADDRESS),
  mac: macColumn("MAC address", macOf, "vendor"),
  vendor: vendorColumn(macOf, "mac"),
});

/** The MAC address from which each IP address last sent. */
export function addressDataset(map: AddressMap): Dataset<Row, typeof ADDRESS_COLUMNS> {
  return {
    name: "addresses",
    title: "IP addresses",
    medium: "ethernet",
    collect: "addresses",
    columns: ADDRESS_COLUMNS,
    defaultSort: "address",
    rows: (source) => collectedRows(map.collections(), source),
    limits: () => map.collections().map(({ source, table }) => ({ table: "addresses", source, fill: table })),
  };
}
