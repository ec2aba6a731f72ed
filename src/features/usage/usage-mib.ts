import { PROBE_OBJECTS } from "../../engine/feature/private-mib.ts";
import { controlTable } from "../../snmp/control/control-table.ts";
import { rowStatus } from "../../snmp/control/row-status.ts";
import { adminString } from "../../snmp/smi/conventions.ts";
import { columnsIn, notAccessible, readOnly, table } from "../../snmp/smi/declaration.ts";
import { counter64, gauge32, sized } from "../../snmp/smi/syntax.ts";
import { controlIndex, FRAMES, OCTETS, owner } from "../rmon/conventions.ts";

/** The octets of a name that fit in an OID. */
export const LONGEST_INDEX = 96;

export const usageControl = controlTable("rmonProbeUsageControl", `${PROBE_OBJECTS}.55`, {
  description: "The sources on which traffic is counted by application, service and host. Flows are followed on them.",
  index: ["index"],
  status: { id: 3, lifecycle: rowStatus },
  columns: {
    index: notAccessible(1, controlIndex, "The ifIndex of the source."),
    owner: owner(2),
  },
});

const [SOURCE] = columnsIn(usageControl, "index");

// biome-ignore format: a column a line
export const usageStats = table("rmonProbeUsage", `${PROBE_OBJECTS}.56`, {
  description: "How full the tables are that a row of rmonProbeUsageControlTable keeps.",
  index: [SOURCE],
  columns: {
    domains: readOnly(1, gauge32, "The rows of rmonProbeServiceTable that the traffic has added."),
    domainLimit: readOnly(2, gauge32, "How many of those the source can have."),
    domainEvictions: readOnly(3, counter64, "Rows that were evicted at that limit."),
    hostRows: readOnly(4, gauge32, "The rows of the fullest of the four tables by host, which the HTTP API serves."),
    hostRowLimit: readOnly(5, gauge32, "How many rows each of those can have."),
    hostEvictions: readOnly(6, counter64, "Rows that were evicted from any of them."),
  },
});

// biome-ignore format: a column a line
const NAMED_COLUMNS = {
  index: notAccessible(1, sized(adminString, 1, LONGEST_INDEX), "The name, so that a row has the same index after a restart and in every release."),
  name: readOnly(2, adminString, "The name."),
  packets: readOnly(3, counter64, "Packets in both directions.", FRAMES),
  octets: readOnly(4, counter64, "Their IP lengths.", OCTETS),
  flows: readOnly(5, counter64, "Flows."),
  clientOctets: readOnly(6, counter64, "The octets that clients sent.", OCTETS),
  serverOctets: readOnly(7, counter64, "The octets that servers sent.", OCTETS),
  rate: readOnly(8, gauge32, "Both directions, over about the last six seconds. It is 0 for a file.", { units: "Kilobits per second" }),
};

export const applicationStats = table("rmonProbeApplication", `${PROBE_OBJECTS}.57`, {
  description:
    "Traffic by the protocol on the wire, such as 'tls' or 'bittorrent'. Every application has a row from the start. " +
    "Flows without one count in the row 'unknown'. Open flows are included every few seconds.",
  index: [SOURCE, "index"],
  columns: NAMED_COLUMNS,
});

export const serviceStats = table("rmonProbeService", `${PROBE_OBJECTS}.58`, {
  description:
    "Traffic by service, such as 'YouTube' or 'example.com'. Well-known and configured services have a row from the " +
    "start. Any other domain gets one with its first flow, and if it is evicted its counts move to the row 'other'. " +
    "Flows without a service count in the row 'unknown'. Open flows are included every few seconds.",
  index: [SOURCE, "index"],
  columns: {
    ...NAMED_COLUMNS,
    category: readOnly(9, adminString, "Such as 'video'. It is empty if the service has none."),
  },
});
