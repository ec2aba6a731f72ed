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
import { enumeration, gauge32, INTEGER32_MAX, integer, objectIdentifier } from "../../../snmp/smi/syntax.ts";
import { controlIndex, owner } from "../../rmon/conventions.ts";
import { hcTable } from "../../rmon/high-capacity.ts";
import { RMON, rowNumber, rowStatusAt } from "../../rmon/rmon2-conventions.ts";

const positive = integer(1, INTEGER32_MAX);
export const RELAYS = { relays: true };

export const userHistoryControl = controlTable("usrHistoryControl", `${RMON}.18.1`, {
  description: "Each active row samples some of the probe's own integers at a fixed interval.",
  index: ["index"],
  status: rowStatusAt(7),
  columns: {
    index: rowNumber,
    objects: fixedWhileActive(2, controlIndex, "How many rows it has in usrHistoryObjectTable."),
    bucketsRequested: readCreate(3, controlIndex, "How many intervals to keep.", { default: 50 }),
    bucketsGranted: readOnly(4, controlIndex, "How many are kept."),
    interval: fixedWhileActive(5, positive, "The seconds between two samples.", { default: 1800 }),
    owner: owner(6),
  },
});

export const userHistoryObject = table("usrHistoryObject", `${RMON}.18.2`, {
  description: "What the rows of usrHistoryControlTable sample.",
  index: [...columnsIn(userHistoryControl, "index"), "index"],
  columns: {
    index: notAccessible(1, controlIndex, "From 1 to usrHistoryControlObjects."),
    variable: fixedWhileActive(2, objectIdentifier, "An instance of an integer object; 0.0 until it is set."),
    sampleType: fixedWhileActive(
      3,
      enumeration({ absoluteValue: 1, deltaValue: 2 }),
      "Whether its value or its change is kept.",
    ),
  },
});

export const userHistory = table("usrHistory", `${RMON}.18.3`, {
  description: "The samples of the finished intervals.",
  index: [...columnsIn(userHistoryControl, "index"), "sampleIndex", ...columnsIn(userHistoryObject, "index")],
  columns: {
    sampleIndex: notAccessible(1, positive, "The number of the interval, from 1."),
    intervalStart: readOnly(2, timeStamp, "When it began."),
    intervalEnd: readOnly(3, timeStamp, "When it ended."),
    absValue: readOnly(4, gauge32, "The low 32 bits of the sample's magnitude.", RELAYS),
    valStatus: readOnly(
      5,
      enumeration({ valueNotAvailable: 1, valuePositive: 2, valueNegative: 3 }),
      "Its sign.",
      RELAYS,
    ),
  },
});

export const userHistoryHc = hcTable(userHistory, "18.4", {
  overflowAbsValue: readOnly(1, gauge32, "The high 32 bits of the sample's magnitude.", RELAYS),
  absValue: readOnly(2, gauge64, "All of it.", RELAYS),
});
