// LLDP-MIB's statistics and notification, and the module as a whole.
import { timeStamp } from "../../snmp/smi/conventions.ts";
import {
  columnsIn,
  type MibModule,
  notAccessible,
  notification,
  readOnly,
  scalars,
  table,
} from "../../snmp/smi/declaration.ts";
import { counter32 } from "../../snmp/smi/syntax.ts";
import { zeroBasedCounter32 } from "../rmon/conventions.ts";
import { MODULE, NODES, portNumber } from "./lldp-conventions.ts";
import { addressConfig, localAddresses, localPorts, localSystem, portConfig, timers } from "./local-mib.ts";
import { organisationalTlvs, remoteAddresses, remoteSystems, unknownTlvs } from "./remote-mib.ts";

export const tableStatistics = scalars("lldpStatsRemTables", NODES.lldpStatistics, {
  lastChangeTime: readOnly(1, timeStamp, "When a neighbour last came, changed or went."),
  inserts: readOnly(2, zeroBasedCounter32, "Neighbours that were added."),
  deletes: readOnly(3, zeroBasedCounter32, "Neighbours that were removed, for any reason."),
  drops: readOnly(4, zeroBasedCounter32, "Frames from a new neighbour for which its port had no room."),
  ageouts: readOnly(5, zeroBasedCounter32, "Neighbours that were removed because their time to live ran out."),
});

export const sendStatistics = table("lldpStatsTxPort", `${NODES.lldpStatistics}.6`, {
  description: "What each source has sent.",
  index: ["num"],
  columns: {
    num: notAccessible(1, portNumber, "The source."),
    framesTotal: readOnly(2, counter32, "LLDP frames, shutdown frames included."),
  },
});

export const receiveStatistics = table("lldpStatsRxPort", `${NODES.lldpStatistics}.7`, {
  description: "What each source has received while it was listening.",
  index: ["num"],
  columns: {
    num: notAccessible(1, portNumber, "The source."),
    framesDiscardedTotal: readOnly(2, counter32, "Frames that were invalid, found no room, or were the port's own."),
    framesErrors: readOnly(3, counter32, "Frames that were invalid, or had a faulty TLV."),
    framesTotal: readOnly(4, counter32, "Valid frames."),
    TLVsDiscardedTotal: readOnly(5, counter32, "TLVs of valid frames that were faulty, or beyond a limit."),
    TLVsUnrecognizedTotal: readOnly(6, counter32, "TLVs of a reserved type."),
    ageoutsTotal: readOnly(7, zeroBasedCounter32, "Neighbours whose time ran out since the port was last disabled."),
  },
});

/** A notification names the columns of a row. Scalars are a row whose index is 0. */
const statisticsRow = { ...tableStatistics, name: tableStatistics.prefix, description: "", index: [] };

export const tablesChange = notification(
  "lldpRemTablesChange",
  `${NODES.lldpNotificationPrefix}.1`,
  "A neighbour came, changed or went. Further changes within lldpNotificationInterval are not announced.",
  columnsIn(statisticsRow, "inserts", "deletes", "drops", "ageouts"),
);

export const lldpMib: MibModule = {
  name: MODULE,
  identity: "lldpMIB",
  description: "Neighbours on the link (IEEE 802.1AB-2005).",
  nodes: NODES,
  groups: [
    timers,
    portConfig,
    addressConfig,
    tableStatistics,
    sendStatistics,
    receiveStatistics,
    localSystem,
    localPorts,
    localAddresses,
    remoteSystems,
    remoteAddresses,
    unknownTlvs,
    organisationalTlvs,
  ],
  notifications: [tablesChange],
};
