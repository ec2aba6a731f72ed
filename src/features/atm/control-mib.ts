// The control tables of ATM-RMON-MIB.
import { controlTable } from "../../snmp/control/control-table.ts";
import { rowStatus } from "../../snmp/control/row-status.ts";
import { displayString, EMPTY, timeStamp } from "../../snmp/smi/conventions.ts";
import {
  columnsIn,
  fixedWhileActive,
  notAccessible,
  readCreate,
  readOnly,
  readWrite,
  scalars,
} from "../../snmp/smi/declaration.ts";
import {
  convention,
  counter32,
  enumeration,
  INTEGER32_MAX,
  integer,
  integer32,
  notNegative,
  sized,
  timeTicks,
} from "../../snmp/smi/syntax.ts";
import { ifTable } from "../interfaces/interfaces-mib.ts";
import { controlIndex, owner } from "../rmon/conventions.ts";

export const MODULE = "ATM-RMON-MIB";
export const OBJECTS = "1.3.6.1.4.1.9.10.16.1";

export const serviceClass = convention(
  MODULE,
  "ServiceClass",
  enumeration({ cbrAndVbr: 1, abrAndUbr: 2 }),
  "abrAndUbr is best effort, ABR, and any circuit whose set-up was not seen. cbrAndVbr is the rest.",
);
const priority = convention(
  MODULE,
  "ResourcePriority",
  enumeration({ lowPriority: 1, normalPriority: 2, highPriority: 3 }),
  "When rows run short, they are taken from the lowest priority first.",
);
const scope = convention(
  MODULE,
  "AddressCollectScope",
  enumeration({ prefix: 1, prefixAndEsi: 2, entireAddr: 3 }),
  "How much of an address is kept: 13, 19 or all 20 octets. The rest reads as zeros.",
);
const rateBase = enumeration({
  atmMatrixTopNCells: 1,
  atmMatrixTopNNumCallAttempts: 2,
  atmMatrixTopNNumCalls: 3,
  atmMatrixTopNConnTime: 4,
});
const DROP_EVENTS = "How often the probe noticed that cells were lost, or had no row to count them in.";

export const portGroup = controlTable("portSelGrp", `${OBJECTS}.1.1`, {
  description: "Groups of ATM ports. A group's collections run only while it is active.",
  index: ["index"],
  status: { id: 5, lifecycle: rowStatus },
  columns: {
    index: notAccessible(1, controlIndex, "The number of this group."),
    descr: readCreate(2, sized(displayString, 0, 64), "A remark.", { default: EMPTY }),
    createTime: readOnly(3, timeTicks, "When the group became active."),
    owner: owner(4),
  },
});

export const GROUP_INDEX = columnsIn(portGroup, "index");

export const portSelection = controlTable("portSel", `${OBJECTS}.1.2`, {
  description: "Puts an ATM port in a group. A port can neither join nor leave a group that is active.",
  index: columnsIn(ifTable, "index"),
  status: { id: 4, lifecycle: rowStatus },
  columns: {
    collectGroup: fixedWhileActive(1, controlIndex, "The group."),
    createTime: readOnly(2, timeTicks, "When this row became active."),
    owner: owner(3),
  },
});

export const statsControl = controlTable("atmStatsControl", `${OBJECTS}.2.1`, {
  description: "Each active row counts the totals of a group.",
  index: GROUP_INDEX,
  status: { id: 3, lifecycle: rowStatus },
  columns: {
    dropEvents: readOnly(1, counter32, DROP_EVENTS),
    owner: owner(2),
  },
});

const tableColumns = {
  inserts: readOnly(1, counter32, "Rows added. A conversation counts twice: once for each of its two tables."),
  deletes: readOnly(2, counter32, "Rows evicted, counted in the same way as rows added."),
  maxDesiredEntries: fixedWhileActive(
    3,
    integer(-1, INTEGER32_MAX),
    "The most rows to keep; -1 for no limit of its own.",
    {
      default: -1,
    },
  ),
  priority: fixedWhileActive(4, priority, "This table's priority for the rows that all groups share.", {
    default: "normalPriority",
  }),
  addrCollectScope: fixedWhileActive(5, scope, "How much of each address is kept.", { default: "prefixAndEsi" }),
  dropEvents: readOnly(6, counter32, DROP_EVENTS),
  owner: owner(7),
};

export const hostControl = controlTable("atmHostControl", `${OBJECTS}.3.1`, {
  description: "Each active row lists the hosts of a group.",
  index: GROUP_INDEX,
  status: { id: 8, lifecycle: rowStatus },
  columns: tableColumns,
});

export const matrixControl = controlTable("atmMatrixControl", `${OBJECTS}.4.1`, {
  description: "Each active row lists the conversations of a group.",
  index: GROUP_INDEX,
  status: { id: 8, lifecycle: rowStatus },
  columns: tableColumns,
});

export const topNControl = controlTable("atmMatrixTopNControl", `${OBJECTS}.4.4`, {
  description: "Each active row repeatedly reports the conversations of a group in which one count grew most.",
  index: [...GROUP_INDEX, "index"],
  status: { id: 11, lifecycle: rowStatus },
  columns: {
    index: notAccessible(1, controlIndex, "The number of this row within its group."),
    rateBase: fixedWhileActive(2, rateBase, "The count to rank by."),
    SClass: fixedWhileActive(3, serviceClass, "The class whose conversations are ranked."),
    timeRemaining: readCreate(
      4,
      notNegative,
      "Setting it starts reports of this many seconds. It counts down during each.",
      {
        default: 1800,
      },
    ),
    generatedReports: readOnly(5, counter32, "How many reports have been finished."),
    duration: readOnly(6, integer32, "What atmMatrixTopNControlTimeRemaining was last set to."),
    requestedSize: readCreate(7, notNegative, "How many conversations a report should have.", { default: 150 }),
    grantedSize: readOnly(8, integer32, "How many conversations a report has at most."),
    startTime: readOnly(9, timeStamp, "When the report under way was started."),
    owner: owner(10),
  },
});

export const atmConfig = scalars("atmRmon", `${OBJECTS}.5`, {
  dataCollectMode: readWrite(
    1,
    enumeration({ active: 1, inactive: 2 }),
    "inactive empties and stops all collections.",
    {
      default: "active",
    },
  ),
});
