// Users and views come from the config file alone, so managers can read their rows but not change them.
import { rowStatus } from "../../snmp/control/row-status.ts";
import { storageType } from "../../snmp/smi/conventions.ts";
import { type Column, readOnly, type Table } from "../../snmp/smi/declaration.ts";
import { encodeIndex, indexParts } from "../../snmp/smi/index-coding.ts";
import { RowMap } from "../../snmp/tree/row-sources.ts";

/** The two columns with which each of these tables ends. */
export function lastColumns(id: number): Record<"storageType" | "status", Column<unknown, "read-only">> {
  return {
    storageType: readOnly(id, storageType, "readOnly: the row comes from the config file."),
    status: readOnly(id + 1, rowStatus.syntax, "Always active."),
  };
}

export const LAST_GETTERS = { storageType: () => "readOnly", status: () => "active" };

/** `indexOf` gives the values of the index's parts. */
export function configuredRows<Row>(table: Table, rows: readonly Row[], indexOf: (row: Row) => unknown[]): RowMap<Row> {
  const map = new RowMap<Row>();
  for (const row of rows) {
    const parts = indexOf(row);
    const values = indexParts(table).map(({ column }, i) => column.syntax.encode(parts[i]));
    map.set(encodeIndex(table, values), row);
  }
  return map;
}
