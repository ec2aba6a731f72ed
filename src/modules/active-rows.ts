import type { ControlTable, RowValues } from "../snmp/control/control-table.ts";
import type { PassiveRows } from "../snmp/control/passive-rows.ts";

/** The values of the active rows whose index starts with `prefix`, in the order of the table. */
export function activeUnder<T extends ControlTable>(rows: PassiveRows<T>, prefix: readonly number[]): RowValues<T>[] {
  return rows.indexesUnder(prefix).flatMap((index) => rows.activityOf(index)?.values ?? []);
}
