import { controlTable } from "../../snmp/control/control-table.ts";
import { adminString, EMPTY, timeStamp, truthValue } from "../../snmp/smi/conventions.ts";
import {
  columnsIn,
  fixedWhileActive,
  type MibModule,
  notAccessible,
  readOnly,
  readWrite,
  scalars,
  table,
} from "../../snmp/smi/declaration.ts";
import {
  bits,
  convention,
  counter32,
  INTEGER32_MAX,
  integer,
  notNegative,
  restricted,
  sized,
} from "../../snmp/smi/syntax.ts";
import { owner, zeroBasedCounter32 } from "../rmon/conventions.ts";
import { ZERO_BASED_HC_COLUMNS } from "../rmon/high-capacity.ts";
import { createTime, droppedFrames, RMON, rowNumber, rowStatusAt, source } from "../rmon/rmon2-conventions.ts";
import { DSCPS } from "./dscp-analyser.ts";

const MODULE = "DSMON-MIB";
const OBJECTS = `${RMON}.26.1`;
const [AGGREGATION, STATISTICS, CAPABILITIES] = [1, 2, 5].map((id) => `${OBJECTS}.${id}`);

/** Enough for each DSCP to have a group of its own. */
export const MAX_GROUPS = DSCPS;

const profileIndex = convention(MODULE, "DsmonCounterAggProfileIndex", integer(1, INTEGER32_MAX), "Names a profile.");
const groupIndex = restricted(
  convention(MODULE, "DsmonCounterAggGroupIndex", notNegative, "Names a group of DSCPs within a profile."),
  (group) => group < MAX_GROUPS,
  `a group must be from 0 to ${MAX_GROUPS - 1}`,
);

const description = (id: number, of: string) =>
  fixedWhileActive(id, sized(adminString, 0, 64), `What this ${of} is for.`, { default: EMPTY });

export const capabilities = scalars("dsmon", CAPABILITIES, {
  capabilities: readOnly(
    1,
    bits({
      dsmonCounterAggControl: 0,
      dsmonStats: 1,
      dsmonStatsOvfl: 2,
      dsmonStatsHC: 3,
      dsmonPdist: 4,
      dsmonPdistOvfl: 5,
      dsmonPdistHC: 6,
      dsmonHost: 7,
      dsmonHostOvfl: 8,
      dsmonHostHC: 9,
      dsmonCaps: 10,
      dsmonMatrix: 11,
      dsmonMatrixOvfl: 12,
      dsmonMatrixHC: 13,
    }),
    "The parts of this MIB that the probe serves.",
  ),
});

export const aggScalars = scalars("dsmon", AGGREGATION, {
  maxAggGroups: readOnly(1, integer(2, 64), "How many groups a profile can have."),
  aggControlLocked: readWrite(
    2,
    truthValue,
    "While true, frames are counted and profiles cannot change. False deletes all counts. It is true after a restart.",
  ),
  aggControlChanges: readOnly(3, counter32, "How often dsmonAggControlLocked has changed."),
  aggControlLastChangeTime: readOnly(4, timeStamp, "When it last did, or 0."),
});

export const aggControl = controlTable("dsmonAggControl", `${AGGREGATION}.5`, {
  description: "Each active row is a profile, which puts every DSCP in a group. Profile 1 is always there.",
  index: ["index"],
  status: rowStatusAt(4),
  columns: {
    index: notAccessible(1, profileIndex, "The number of this profile."),
    descr: description(2, "profile"),
    owner: owner(3),
  },
});

export const aggProfile = table("dsmonAggProfile", `${AGGREGATION}.6`, {
  description: "The 64 DSCPs of each active profile.",
  index: [...columnsIn(aggControl, "index"), "DSCP"],
  columns: {
    DSCP: notAccessible(1, integer(0, DSCPS - 1), "The DSCP."),
    group: readWrite(2, groupIndex, "The group that it counts in. In profile 1 that is at first the DSCP itself.", {
      name: "dsmonAggGroupIndex",
      default: 0,
    }),
  },
});

export const aggGroup = controlTable("dsmonAggGroup", `${AGGREGATION}.7`, {
  description: "Descriptions of the groups of profiles. A group counts with or without one.",
  index: [...columnsIn(aggControl, "index"), ...columnsIn(aggProfile, "group")],
  status: rowStatusAt(2),
  columns: { descr: description(1, "group") },
});

export const statsControl = controlTable("dsmonStatsControl", `${STATISTICS}.1`, {
  description: "Each active row counts the good IP frames of one source by the groups of a profile.",
  index: ["index"],
  status: rowStatusAt(7),
  columns: {
    index: rowNumber,
    dataSource: source,
    aggProfile: fixedWhileActive(3, profileIndex, "The profile, which must be active."),
    droppedFrames: droppedFrames(4),
    createTime: createTime(5),
    owner: owner(6),
  },
});

const { whole } = ZERO_BASED_HC_COLUMNS;
const narrow = (id: number, of: string) => readOnly(id, zeroBasedCounter32, `The low 32 bits of the count of ${of}.`);
const wraps = (id: number, of: string) => ({ ...ZERO_BASED_HC_COLUMNS.wraps(id, of), deprecated: true });

export const stats = table("dsmonStats", `${STATISTICS}.2`, {
  description: "Each group that has a DSCP in the control row's profile. All frames count as inbound.",
  index: [...columnsIn(statsControl, "index"), ...columnsIn(aggProfile, "group")],
  columns: {
    inPkts: narrow(1, "inbound frames"),
    inOctets: narrow(2, "inbound octets"),
    inOvflPkts: wraps(3, "inbound frames"),
    inOvflOctets: wraps(4, "inbound octets"),
    inHCPkts: whole(5, "inbound frames"),
    inHCOctets: whole(6, "inbound octets"),
    outPkts: narrow(7, "outbound frames"),
    outOctets: narrow(8, "outbound octets"),
    outOvflPkts: wraps(9, "outbound frames"),
    outOvflOctets: wraps(10, "outbound octets"),
    outHCPkts: whole(11, "outbound frames"),
    outHCOctets: whole(12, "outbound octets"),
  },
});

export const dsmonMib: MibModule = {
  name: MODULE,
  identity: "dsmonMIB",
  description: "Statistics by Differentiated Services codepoint (RFC 3287).",
  leftOut: "The tables by protocol, host and conversation, with their top-N reports.",
  nodes: {
    dsmonMIB: `${RMON}.26`,
    dsmonObjects: OBJECTS,
    dsmonAggObjects: AGGREGATION,
    dsmonStatsObjects: STATISTICS,
    dsmonCapsObjects: CAPABILITIES,
  },
  groups: [aggScalars, aggControl, aggProfile, aggGroup, statsControl, stats, capabilities],
};
