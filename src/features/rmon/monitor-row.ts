import type { ControlTable } from "../../snmp/control/control-table.ts";
import { type DefaultRow, rowKey, toSavedRow } from "../../snmp/control/saved-rows.ts";
import type { Column } from "../../snmp/smi/declaration.ts";
import { MONITOR } from "./conventions.ts";

type SourceControl = ControlTable & { readonly own: Record<"dataSource" | "owner", Column> };

/** The default row of a control table for one source. Its index is the source's ifIndex. */
export function monitorRow(control: SourceControl, ifIndex: number): DefaultRow {
  return [rowKey(control, [ifIndex]), toSavedRow(control, { dataSource: ifIndex, owner: MONITOR }, true)];
}
