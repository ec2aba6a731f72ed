// The data tables of ATM-RMON-MIB, and the module as a whole.
import { columnsIn, type MibModule, notAccessible, readOnly, table } from "../../snmp/smi/declaration.ts";
import {
  convention,
  counter32,
  counter64,
  gauge32,
  integer32,
  octetString,
  sized,
  timeTicks,
} from "../../snmp/smi/syntax.ts";
import { controlIndex, SECONDS, zeroBasedCounter32 } from "../rmon/conventions.ts";
import * as control from "./control-mib.ts";
import { GROUP_INDEX, MODULE, OBJECTS, serviceClass } from "./control-mib.ts";

/** Not of a fixed size, so that its length stays in an index. */
export const atmAddress = convention(
  MODULE,
  "AtmAddr",
  sized(octetString, 0, 20),
  "An ATM address; here always of 20 octets.",
);
const connectTime = convention(MODULE, "ConnectTime", gauge32, "Seconds, with each call rounded to the nearest.");
const count = zeroBasedCounter32;
const CLASS = "The service class.";
const CREATED = "When this row was made.";
const WRAPS = "How often the 32-bit cell count has wrapped.";
const WHOLE = "The cell count in 64 bits.";

export const statsTable = table("atmStats", `${OBJECTS}.2.2`, {
  description: "A group's totals. A call that passes through two of its ports counts once, and so do its cells.",
  index: [...GROUP_INDEX, "SClass"],
  columns: {
    SClass: notAccessible(1, serviceClass, CLASS),
    createTime: readOnly(2, timeTicks, CREATED),
    cells: readOnly(3, counter32, "Error-free cells, signalling and OAM included."),
    cellsRollovers: readOnly(4, counter32, WRAPS),
    HCCells: readOnly(5, counter64, WHOLE),
    numCallAttempts: readOnly(6, counter32, "Calls for which a SETUP was seen."),
    numCalls: readOnly(7, counter32, "Call attempts that were connected."),
    connTime: readOnly(
      8,
      connectTime,
      "How long the connected calls lasted from their SETUP, or have so far.",
      SECONDS,
    ),
  },
});

export const hostTable = table("atmHost", `${OBJECTS}.3.2`, {
  description: "The addresses in calls and configured PVCs.",
  index: [...GROUP_INDEX, "address", "SClass"],
  columns: {
    address: notAccessible(1, atmAddress, "The host."),
    SClass: notAccessible(2, serviceClass, CLASS),
    createTime: readOnly(3, timeTicks, CREATED),
    inCells: readOnly(4, count, "Cells to it."),
    inCellsRollovers: readOnly(5, count, WRAPS),
    inHCCells: readOnly(6, counter64, WHOLE),
    outCells: readOnly(7, count, "Cells from it; once each, however many leaves get them."),
    outCellsRollovers: readOnly(8, count, WRAPS),
    outHCCells: readOnly(9, counter64, WHOLE),
    inNumCallAttempts: readOnly(10, count, "Attempts to call it, or to add it as a leaf."),
    inNumCalls: readOnly(11, count, "Incoming attempts that were connected."),
    outNumCallAttempts: readOnly(12, count, "Calls that it attempted; one for any number of leaves."),
    outNumCalls: readOnly(13, count, "Outgoing attempts that were connected."),
    inConnTime: readOnly(14, connectTime, "How long the calls to it lasted.", SECONDS),
    outConnTime: readOnly(15, connectTime, "How long the calls from it lasted.", SECONDS),
  },
});

const matrixColumns = {
  srcAddress: notAccessible(1, atmAddress, "The sender."),
  dstAddress: notAccessible(2, atmAddress, "The receiver."),
  SClass: notAccessible(3, serviceClass, CLASS),
  createTime: readOnly(4, timeTicks, CREATED),
  cells: readOnly(5, count, "Cells from the sender to the receiver, whichever of them called."),
  cellsRollovers: readOnly(6, count, WRAPS),
  HCCells: readOnly(7, counter64, WHOLE),
  numCallAttempts: readOnly(8, count, "The sender's attempts to call the receiver, or to add it as a leaf."),
  numCalls: readOnly(9, count, "Call attempts that were connected."),
  connTime: readOnly(10, connectTime, "How long the connected calls lasted.", SECONDS),
};

export const matrixSDTable = table("atmMatrixSD", `${OBJECTS}.4.2`, {
  description: "Conversations by sender, then receiver.",
  index: [...GROUP_INDEX, "srcAddress", "dstAddress", "SClass"],
  columns: matrixColumns,
});

export const matrixDSTable = table("atmMatrixDS", `${OBJECTS}.4.3`, {
  description: "The conversations of atmMatrixSDTable, by receiver and then sender.",
  index: [...GROUP_INDEX, "dstAddress", "srcAddress", "SClass"],
  columns: matrixColumns,
});

export const topNTable = table("atmMatrixTopN", `${OBJECTS}.4.5`, {
  description: "The latest finished report of each control row.",
  index: [...GROUP_INDEX, ...columnsIn(control.topNControl, "index"), "index"],
  columns: {
    index: notAccessible(1, controlIndex, "The conversation's rank, from 1."),
    srcAddress: readOnly(2, atmAddress, "The sender."),
    dstAddress: readOnly(3, atmAddress, "The receiver."),
    rate: readOnly(4, integer32, "How much the count grew during the report, up to 2147483647."),
    reverseRate: readOnly(5, integer32, "The same rate for the opposite direction."),
  },
});

export const atmRmonMib: MibModule = {
  name: MODULE,
  identity: "atmRmon",
  description: "Remote monitoring of ATM, by address and service class.",
  nodes: {
    atmRmon: "1.3.6.1.4.1.9.10.16",
    atmRmonMIBObjects: OBJECTS,
    portSelect: `${OBJECTS}.1`,
    atmStats: `${OBJECTS}.2`,
    atmHost: `${OBJECTS}.3`,
    atmMatrix: `${OBJECTS}.4`,
    atmConfig: `${OBJECTS}.5`,
  },
  groups: [
    control.portGroup,
    control.portSelection,
    control.statsControl,
    statsTable,
    control.hostControl,
    hostTable,
    control.matrixControl,
    matrixSDTable,
    matrixDSTable,
    control.topNControl,
    topNTable,
    control.atmConfig,
  ],
};
