import { controlTable } from "../../snmp/control/control-table.ts";
import { columnsIn, type MibModule, notAccessible, readOnly, scalars, table } from "../../snmp/smi/declaration.ts";
import { bits, counter32, INTEGER32_MAX, integer, objectIdentifier } from "../../snmp/smi/syntax.ts";
import { owner } from "../rmon/conventions.ts";
import { HC_COLUMNS } from "../rmon/high-capacity.ts";
import { createTime, RMON, rowNumber, rowStatusAt, source } from "../rmon/rmon2-conventions.ts";
import { LAST_VLAN, PRIORITIES } from "./tag-analysers.ts";

const OBJECTS = `${RMON}.22.1`;
const { wraps, whole } = HC_COLUMNS;
const narrow = (id: number, of: string) => readOnly(id, counter32, `The low 32 bits of the count of ${of}.`);

export const smonScalars = scalars("smon", `${RMON}.19`, {
  capabilities: readOnly(
    15,
    bits({ smonVlanStats: 0, smonPrioStats: 1, dataSource: 2 }),
    "The groups that the probe serves.",
  ),
});

const RMON_CAPS = { countErrFrames: 0, countAllGoodFrames: 1, countAnyRmonTables: 2, babyGiantsCountAsGood: 3 };

export const sourceCaps = table("dataSourceCaps", `${OBJECTS}.1.1`, {
  description: "What can be counted on each Ethernet source.",
  index: ["object"],
  implied: true,
  columns: {
    object: notAccessible(1, objectIdentifier, "The source, as ifIndex.n."),
    rmonCaps: readOnly(2, bits(RMON_CAPS), "A live port is assumed not to deliver its bad frames.", {
      name: "dataSourceRmonCaps",
    }),
    copyCaps: readOnly(3, bits({ copySourcePort: 0, copyDestPort: 1 }), "None: the probe copies no ports.", {
      name: "dataSourceCopyCaps",
    }),
    ifIndex: readOnly(4, integer(1, INTEGER32_MAX), "Its row in ifTable."),
  },
});

function tagControl(name: string, at: number, by: string) {
  return controlTable(name, `${OBJECTS}.2.${at}`, {
    description: `Each active row counts the good frames of one source by the ${by} in their outermost tag.`,
    index: ["index"],
    status: rowStatusAt(5),
    columns: { index: rowNumber, dataSource: source, createTime: createTime(3), owner: owner(4) },
  });
}

export type TagControl = ReturnType<typeof tagControl>;
export const vlanControl = tagControl("smonVlanStatsControl", 1, "VLAN");
export const priorityControl = tagControl("smonPrioStatsControl", 3, "priority");

export const vlanStats = table("smonVlanIdStats", `${OBJECTS}.2.2`, {
  description: "The VLANs that were seen.",
  index: [...columnsIn(vlanControl, "index"), "id"],
  columns: {
    id: notAccessible(1, integer(1, LAST_VLAN), "The VLAN."),
    totalPkts: narrow(2, "frames"),
    totalOverflowPkts: wraps(3, "frames"),
    totalHCPkts: whole(4, "frames"),
    totalOctets: narrow(5, "octets"),
    totalOverflowOctets: wraps(6, "octets"),
    totalHCOctets: whole(7, "octets"),
    NUcastPkts: narrow(8, "frames to groups"),
    NUcastOverflowPkts: wraps(9, "frames to groups"),
    NUcastHCPkts: whole(10, "frames to groups"),
    NUcastOctets: narrow(11, "octets to groups"),
    NUcastOverflowOctets: wraps(12, "octets to groups"),
    NUcastHCOctets: whole(13, "octets to groups"),
    createTime: createTime(14),
  },
});

export const priorityStats = table("smonPrioStats", `${OBJECTS}.2.4`, {
  description: "The priorities that were seen.",
  index: [...columnsIn(priorityControl, "index"), "id"],
  columns: {
    id: notAccessible(1, integer(0, PRIORITIES - 1), "The priority."),
    pkts: narrow(2, "frames"),
    overflowPkts: wraps(3, "frames"),
    HCPkts: whole(4, "frames"),
    octets: narrow(5, "octets"),
    overflowOctets: wraps(6, "octets"),
    HCOctets: whole(7, "octets"),
  },
});

export const smonMib: MibModule = {
  name: "SMON-MIB",
  identity: "switchRMON",
  description: "Statistics by VLAN and priority (RFC 2613).",
  leftOut: "`portCopyTable`, and VLANs as the data sources of control rows.",
  nodes: {
    switchRMON: `${RMON}.22`,
    smonMIBObjects: OBJECTS,
    dataSourceCaps: `${OBJECTS}.1`,
    smonStats: `${OBJECTS}.2`,
  },
  groups: [smonScalars, sourceCaps, vlanControl, vlanStats, priorityControl, priorityStats],
};
