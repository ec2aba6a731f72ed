import { dataSource } from "../../../engine/feature/source-column.ts";
import { controlTable } from "../../../snmp/control/control-table.ts";
import { fixedWhileActive, readOnly, table } from "../../../snmp/smi/declaration.ts";
import { counter32, integer32, octetString, timeTicks } from "../../../snmp/smi/syntax.ts";
import { ADDED_COLUMNS, limitTable, rmon2Addition } from "../control-additions.ts";
import { controlIndex, FRAMES, OCTETS, owner, status } from "../conventions.ts";
import { HC_COLUMNS, hcTable } from "../high-capacity.ts";

export const matrixControl = controlTable("matrixControl", "1.3.6.1.2.1.16.6.1", {
  description: "Each valid row lists the conversations of one source, from when it became valid.",
  index: ["index"],
  status: status(6),
  columns: {
    index: readOnly(1, controlIndex, "The number of this row."),
    dataSource: fixedWhileActive(2, dataSource, "The source whose conversations are listed, as ifIndex.n."),
    tableSize: readOnly(3, integer32, "How many conversations are listed. Each direction is one."),
    lastDeleteTime: readOnly(4, timeTicks, "When a conversation was last evicted; 0 if none has."),
    owner: owner(5),
  },
});

const columns = {
  sourceAddress: readOnly(1, octetString, "The sender's MAC address."),
  destAddress: readOnly(2, octetString, "The receiver's MAC address."),
  index: readOnly(3, controlIndex, "The row of matrixControlTable that lists the conversation."),
  pkts: readOnly(4, counter32, "Frames from the sender to the receiver, good or bad.", FRAMES),
  octets: readOnly(5, counter32, "The octets of those frames.", OCTETS),
  errors: readOnly(6, counter32, "The bad ones among those frames.", FRAMES),
};

export const matrixSDTable = table("matrixSD", "1.3.6.1.2.1.16.6.2", {
  description: "Conversations by sender, then receiver. They are learned from good frames.",
  index: ["index", "sourceAddress", "destAddress"],
  columns,
});

export const matrixDSTable = table("matrixDS", "1.3.6.1.2.1.16.6.3", {
  description: "The conversations of matrixSDTable, by receiver and then sender.",
  index: ["index", "destAddress", "sourceAddress"],
  columns,
});

export const matrixSDHc = hcTable(matrixSDTable, "6.5", HC_COLUMNS.counts);
export const matrixDSHc = hcTable(matrixDSTable, "6.6", HC_COLUMNS.counts);
export const matrixControl2 = rmon2Addition(matrixControl, "6.4", ADDED_COLUMNS);
export const probeMatrix = limitTable("rmonProbeMatrix", 3, matrixControl);
