import { columnsIn, notAccessible, readOnly, table } from "../../../snmp/smi/declaration.ts";
import { zeroBasedCounter32 } from "../../rmon/conventions.ts";
import { hcTable, ZERO_BASED_HC_COLUMNS } from "../../rmon/high-capacity.ts";
import { createTime, networkAddress, RMON, timeMark } from "../../rmon/rmon2-conventions.ts";
import { PROTOCOL } from "../directory/directory-mib.ts";
import { layeredControl } from "../layered-control-mib.ts";

export const ipMatrixControl = layeredControl("hlMatrixControl", `${RMON}.15.1`, "conversations");

const INDEX_START = [...columnsIn(ipMatrixControl, "index"), "timeMark", ...PROTOCOL] as const;

function counts(first: number) {
  return {
    pkts: readOnly(first, zeroBasedCounter32, "Good frames from the sender to the receiver."),
    octets: readOnly(first + 1, zeroBasedCounter32, "The octets of those whole frames."),
    createTime: createTime(first + 2),
  };
}

const networkColumns = {
  timeMark,
  sourceAddress: notAccessible(2, networkAddress, "The sender's IP address."),
  destAddress: notAccessible(3, networkAddress, "The receiver's IP address."),
  ...counts(4),
};

export const nlMatrixSD = table("nlMatrixSD", `${RMON}.15.2`, {
  description: "IPv4 and IPv6 conversations by sender, then receiver.",
  index: [...INDEX_START, "sourceAddress", "destAddress"],
  columns: networkColumns,
});

export const nlMatrixDS = table("nlMatrixDS", `${RMON}.15.3`, {
  description: "The conversations of nlMatrixSDTable, by receiver and then sender.",
  index: [...INDEX_START, "destAddress", "sourceAddress"],
  columns: networkColumns,
});

export const alMatrixSD = table("alMatrixSD", `${RMON}.17.1`, {
  description: "The conversations of nlMatrixSDTable, for each of their protocols from the network layer up.",
  index: [...INDEX_START, ...columnsIn(nlMatrixSD, "sourceAddress", "destAddress"), ...PROTOCOL],
  columns: { timeMark, ...counts(2) },
});

export const alMatrixDS = table("alMatrixDS", `${RMON}.17.2`, {
  description: "The rows of alMatrixSDTable, by receiver and then sender.",
  index: [...INDEX_START, ...columnsIn(nlMatrixDS, "destAddress", "sourceAddress"), ...PROTOCOL],
  columns: { timeMark, ...counts(2) },
});

export const nlMatrixSDHc = hcTable(nlMatrixSD, "15.6", ZERO_BASED_HC_COLUMNS.counts);
export const nlMatrixDSHc = hcTable(nlMatrixDS, "15.7", ZERO_BASED_HC_COLUMNS.counts);
export const alMatrixSDHc = hcTable(alMatrixSD, "17.5", ZERO_BASED_HC_COLUMNS.counts);
export const alMatrixDSHc = hcTable(alMatrixDS, "17.6", ZERO_BASED_HC_COLUMNS.counts);
