import { controlTable } from "../../../snmp/control/control-table.ts";
import { gauge64, timeStamp } from "../../../snmp/smi/conventions.ts";
import {
  columnsIn,
  fixedWhileActive,
  notAccessible,
  readCreate,
  readOnly,
  table,
} from "../../../snmp/smi/declaration.ts";
import { counter32, enumeration, gauge32, integer32, notNegative } from "../../../snmp/smi/syntax.ts";
import { controlIndex, owner } from "../../rmon/conventions.ts";
import { hcTable } from "../../rmon/high-capacity.ts";
import { localIndex, networkAddress, RMON, rowNumber, rowStatusAt } from "../../rmon/rmon2-conventions.ts";

function reportControl(name: string, at: string, rateBases: readonly string[]) {
  const rateBase = enumeration(Object.fromEntries(rateBases.map((label, offset) => [name + label, offset + 1])));
  return controlTable(`${name}Control`, at, {
    description: "Each active row ranks conversations, one report after the other.",
    index: ["index"],
    status: rowStatusAt(11),
    columns: {
      index: rowNumber,
      matrixIndex: fixedWhileActive(2, controlIndex, "The row of hlMatrixControlTable whose conversations are ranked."),
      rateBase: fixedWhileActive(3, rateBase, "What to rank by. HighCapacity reports are in the HC-RMON table."),
      timeRemaining: readCreate(4, notNegative, "Seconds until the next report. Setting it starts afresh.", {
        default: 1800,
      }),
      generatedReports: readOnly(5, counter32, "How many reports were finished."),
      duration: readOnly(6, integer32, "The seconds that each report covers."),
      requestedSize: readCreate(7, notNegative, "How many conversations to report.", { default: 150 }),
      grantedSize: readOnly(8, notNegative, "How many are reported at most."),
      startTime: readOnly(9, timeStamp, "When the current report began."),
      owner: owner(10),
    },
  });
}

export type ReportControl = ReturnType<typeof reportControl>;

export const nlTopNControl = reportControl("nlMatrixTopN", `${RMON}.15.4`, [
  "Pkts",
  "Octets",
  "HighCapacityPkts",
  "HighCapacityOctets",
]);

export const alTopNControl = reportControl(
  "alMatrixTopN",
  `${RMON}.17.3`,
  ["Terminals", "All", "TerminalsHighCapacity", "AllHighCapacity"].flatMap((view) => [`${view}Pkts`, `${view}Octets`]),
);

function conversationColumns(first: number) {
  return {
    protocolDirLocalIndex: readOnly(first, localIndex, "The network protocol of the addresses."),
    sourceAddress: readOnly(first + 1, networkAddress, "The sender's IP address."),
    destAddress: readOnly(first + 2, networkAddress, "The receiver's IP address."),
  };
}

function applicationColumn(id: number) {
  return { appProtocolDirLocalIndex: readOnly(id, localIndex, "The protocol that was counted.") };
}

function rates(first: number) {
  return {
    pktRate: readOnly(first, gauge32, "Frames from the sender to the receiver during the report."),
    reversePktRate: readOnly(first + 1, gauge32, "Frames the other way."),
    octetRate: readOnly(first + 2, gauge32, "Octets from the sender to the receiver during the report."),
    reverseOctetRate: readOnly(first + 3, gauge32, "Octets the other way."),
  };
}

const rank = notAccessible(1, controlIndex, "The rank, from 1.");

export const nlTopN = table("nlMatrixTopN", `${RMON}.15.5`, {
  description: "The last finished report of each row of nlMatrixTopNControlTable.",
  index: [...columnsIn(nlTopNControl, "index"), "index"],
  columns: { index: rank, ...conversationColumns(2), ...rates(5) },
});

export const alTopN = table("alMatrixTopN", `${RMON}.17.4`, {
  description: "The last finished report of each row of alMatrixTopNControlTable.",
  index: [...columnsIn(alTopNControl, "index"), "index"],
  columns: { index: rank, ...conversationColumns(2), ...applicationColumn(5), ...rates(6) },
});

function hcRates(first: number) {
  const low = (offset: number) => readOnly(first + offset, gauge32, "The low 32 bits of the rate two columns on.");
  const high = (offset: number) =>
    readOnly(first + offset, gauge32, "The high 32 bits of the rate in the next column.");
  const whole = (offset: number, what: string) => readOnly(first + offset, gauge64, `${what} during the report.`);
  return {
    basePktRate: low(0),
    overflowPktRate: high(1),
    pktRate: whole(2, "Frames from the sender to the receiver"),
    reverseBasePktRate: low(3),
    reverseOverflowPktRate: high(4),
    reversePktRate: whole(5, "Frames the other way"),
    baseOctetRate: low(6),
    overflowOctetRate: high(7),
    octetRate: whole(8, "Octets from the sender to the receiver"),
    reverseBaseOctetRate: low(9),
    reverseOverflowOctetRate: high(10),
    reverseOctetRate: whole(11, "Octets the other way"),
  };
}

export const nlTopNHc = hcTable(nlTopN, "15.8", { ...conversationColumns(1), ...hcRates(4) });
export const alTopNHc = hcTable(alTopN, "17.7", { ...conversationColumns(1), ...applicationColumn(4), ...hcRates(5) });
