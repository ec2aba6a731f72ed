// What RMON2 adds to the control tables of RMON.
import { type Table, table } from "../../snmp/smi/declaration.ts";
import { channel, filter, PROTOCOL_FILTERS } from "../rmon/filter/filter-mib.ts";
import { historyControl } from "../rmon/history/history-mib.ts";
import { hostControl } from "../rmon/hosts/hosts-mib.ts";
import { matrixControl } from "../rmon/matrix/matrix-mib.ts";
import { createTime, droppedFrames, RMON } from "../rmon/rmon2-conventions.ts";
import { etherStats } from "../rmon/statistics/statistics-mib.ts";

function additionTo(augments: Table) {
  return { description: `What RMON2 adds to ${augments.name}Table.`, prefix: augments.prefix, augments };
}

const columns = { droppedFrames: droppedFrames(1), createTime: createTime(2) };

export const etherStats2 = table("etherStats2", `${RMON}.1.4`, { ...additionTo(etherStats), columns });
export const historyControl2 = table("historyControl2", `${RMON}.2.5`, {
  ...additionTo(historyControl),
  columns: { droppedFrames: columns.droppedFrames },
});
export const hostControl2 = table("hostControl2", `${RMON}.4.4`, { ...additionTo(hostControl), columns });
export const matrixControl2 = table("matrixControl2", `${RMON}.6.4`, { ...additionTo(matrixControl), columns });
export const channel2 = table("channel2", `${RMON}.7.3`, { ...additionTo(channel), columns });
/** Its columns are settings of filterTable's rows, and are served with those. */
export const filter2 = table("filter2", `${RMON}.7.4`, { ...additionTo(filter), columns: PROTOCOL_FILTERS });
