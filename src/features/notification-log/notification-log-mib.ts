import { controlTable } from "../../snmp/control/control-table.ts";
import { rowStatus } from "../../snmp/control/row-status.ts";
import {
  adminString,
  dateAndTime,
  EMPTY,
  engineId,
  storage,
  timeStamp,
  transportAddress,
  transportDomain,
} from "../../snmp/smi/conventions.ts";
import {
  columnsIn,
  type MibModule,
  notAccessible,
  readCreate,
  readOnly,
  readWrite,
  scalars,
  table,
} from "../../snmp/smi/declaration.ts";
import {
  counter32,
  counter64,
  enumeration,
  integer32,
  ipAddress,
  objectIdentifier,
  octetString,
  opaque,
  sized,
  timeTicks,
  UNSIGNED32_MAX,
  unsigned,
  unsigned32,
} from "../../snmp/smi/syntax.ts";

const ROOT = "1.3.6.1.2.1.92.1";
const shortName = sized(adminString, 0, 32);
const number = unsigned(1, UNSIGNED32_MAX);
const operStatus = enumeration({ disabled: 1, operational: 2, noFilter: 3 });
const valueType = enumeration({
  counter32: 1,
  unsigned32: 2,
  timeTicks: 3,
  integer32: 4,
  ipAddress: 5,
  octetString: 6,
  objectId: 7,
  counter64: 8,
  opaque: 9,
});
const IF_THAT_TYPE = "The value, if it has this type.";
const RELAYS = { relays: true };

export const DEFAULT_AGE_OUT_MINUTES = 1440;

export const logSettings = scalars("nlmConfig", `${ROOT}.1`, {
  globalEntryLimit: readWrite(1, unsigned32, "How many entries all logs may hold; 0 for as many as the probe allows.", {
    default: 0,
  }),
  globalAgeOut: readWrite(2, unsigned32, "How long an entry is kept; 0 for ever.", {
    units: "minutes",
    default: DEFAULT_AGE_OUT_MINUTES,
  }),
});

export const logControl = controlTable("nlmConfigLog", `${ROOT}.1.3`, {
  description: "The logs. The one with the empty name is the probe's own, and starts out taking everything.",
  index: ["name"],
  status: { id: 7, lifecycle: rowStatus, name: "nlmConfigLogEntryStatus" },
  columns: {
    name: notAccessible(1, shortName, "The log's name.", { name: "nlmLogName" }),
    filterName: readCreate(2, shortName, "The profile of snmpNotifyFilterTable that says what it takes.", {
      default: EMPTY,
    }),
    entryLimit: readCreate(3, unsigned32, "How many entries it may hold; 0 for no limit of its own.", { default: 0 }),
    adminStatus: readCreate(4, enumeration({ enabled: 1, disabled: 2 }), "A disabled log keeps what it has.", {
      default: "enabled",
    }),
    operStatus: readOnly(5, operStatus, "Whether it takes entries. Without a filter it takes none."),
    storageType: storage(6),
  },
});

export const logTotals = scalars("nlmStatsGlobalNotifications", `${ROOT}.2`, {
  logged: readOnly(1, counter32, "Entries added to any log."),
  bumped: readOnly(2, counter32, "Entries dropped because of a limit, not because of their age."),
});

export const logStatistics = table("nlmStatsLog", `${ROOT}.2.3`, {
  description: "The same counts for each log.",
  prefix: "nlmStatsLogNotifications",
  augments: logControl,
  columns: {
    logged: readOnly(1, counter32, "Entries added to this log."),
    bumped: readOnly(2, counter32, "Entries dropped from it because of a limit."),
  },
});

export const logEntries = table("nlmLog", `${ROOT}.3.1`, {
  description: "The logged notifications. They are all the probe's own, and are lost when it stops.",
  index: [...columnsIn(logControl, "name"), "index"],
  columns: {
    index: notAccessible(1, number, "Numbers the log's entries from 1."),
    time: readOnly(2, timeStamp, "When it happened, on the data clock."),
    dateAndTime: readOnly(3, dateAndTime, "When it was logged, by the machine's calendar."),
    engineID: readOnly(4, engineId, "Empty, since there is only one engine."),
    engineTAddress: readOnly(5, transportAddress, "Where the agent answers."),
    engineTDomain: readOnly(6, transportDomain, "The kind of that address."),
    contextEngineID: readOnly(7, engineId, "Empty."),
    contextName: readOnly(8, adminString, "Empty: the default context."),
    notificationID: readOnly(9, objectIdentifier, "Which notification it was."),
  },
});

export const logVariables = table("nlmLogVariable", `${ROOT}.3.2`, {
  description: "The objects of each logged notification.",
  index: [...columnsIn(logControl, "name"), ...columnsIn(logEntries, "index"), "index"],
  columns: {
    index: notAccessible(1, number, "Numbers the notification's objects from 1."),
    ID: readOnly(2, objectIdentifier, "The object's instance."),
    valueType: readOnly(3, valueType, "Which one of the following columns holds its value."),
    counter32Val: readOnly(4, counter32, IF_THAT_TYPE, RELAYS),
    unsigned32Val: readOnly(5, unsigned32, IF_THAT_TYPE, RELAYS),
    timeTicksVal: readOnly(6, timeTicks, IF_THAT_TYPE, RELAYS),
    integer32Val: readOnly(7, integer32, IF_THAT_TYPE, RELAYS),
    octetStringVal: readOnly(8, octetString, IF_THAT_TYPE, RELAYS),
    ipAddressVal: readOnly(9, ipAddress, IF_THAT_TYPE, RELAYS),
    oidVal: readOnly(10, objectIdentifier, IF_THAT_TYPE, RELAYS),
    counter64Val: readOnly(11, counter64, IF_THAT_TYPE, RELAYS),
    opaqueVal: readOnly(12, opaque, IF_THAT_TYPE, RELAYS),
  },
});

export const notificationLogMib: MibModule = {
  name: "NOTIFICATION-LOG-MIB",
  identity: "notificationLogMIB",
  description: "A log of notifications, for managers that missed them (RFC 3014).",
  nodes: {
    notificationLogMIB: "1.3.6.1.2.1.92",
    notificationLogMIBObjects: ROOT,
    nlmConfig: `${ROOT}.1`,
    nlmStats: `${ROOT}.2`,
    nlmLog: `${ROOT}.3`,
  },
  groups: [logSettings, logControl, logTotals, logStatistics, logEntries, logVariables],
};
