import { dataSource } from "../../../engine/feature/source-column.ts";
import { controlTable } from "../../../snmp/control/control-table.ts";
import { fixedWhileActive, readOnly, table } from "../../../snmp/smi/declaration.ts";
import { counter32, integer, integer32, octetString, timeTicks } from "../../../snmp/smi/syntax.ts";
import { ADDED_COLUMNS, limitTable, rmon2Addition } from "../control-additions.ts";
import { controlIndex, FRAMES, OCTETS, owner, status } from "../conventions.ts";
import { HC_COLUMNS, hcTable } from "../high-capacity.ts";

/** The range of hostCreationOrder. */
export const MAX_HOSTS = 65_535;

export const hostControl = controlTable("hostControl", "1.3.6.1.2.1.16.4.1", {
  description: "Each valid row lists the hosts of one source, from when it became valid.",
  index: ["index"],
  status: status(6),
  columns: {
    index: readOnly(1, controlIndex, "The number of this row."),
    dataSource: fixedWhileActive(2, dataSource, "The source whose hosts are listed, as ifIndex.n."),
    tableSize: readOnly(3, integer32, "How many hosts are listed."),
    lastDeleteTime: readOnly(4, timeTicks, "When a host was last evicted; 0 if none has."),
    owner: owner(5),
  },
});

const columns = {
  address: readOnly(1, octetString, "The host's MAC address."),
  creationOrder: readOnly(2, integer(1, MAX_HOSTS), "Its rank among the listed hosts, by when it was learned."),
  index: readOnly(3, controlIndex, "The row of hostControlTable that lists it."),
  inPkts: readOnly(4, counter32, "Good frames to it.", FRAMES),
  outPkts: readOnly(5, counter32, "Frames from it, good or bad.", FRAMES),
  inOctets: readOnly(6, counter32, "Octets of the good frames to it.", OCTETS),
  outOctets: readOnly(7, counter32, "Octets of the frames from it, good or bad.", OCTETS),
  outErrors: readOnly(8, counter32, "Bad frames from it.", FRAMES),
  outBroadcastPkts: readOnly(9, counter32, "Good frames from it to everyone.", FRAMES),
  outMulticastPkts: readOnly(10, counter32, "Good frames from it to a group other than broadcast.", FRAMES),
};

export const hostTable = table("host", "1.3.6.1.2.1.16.4.2", {
  description: "Hosts by address. They are learned from the source and destination of good frames.",
  index: ["index", "address"],
  columns,
});

export const hostTimeTable = table("hostTime", "1.3.6.1.2.1.16.4.3", {
  description: "The hosts of hostTable, in the order in which they were learned.",
  index: ["index", "creationOrder"],
  columns,
});

export const hostHc = hcTable(hostTable, "4.5", HC_COLUMNS.hostCounts);
export const hostTimeHc = hcTable(hostTimeTable, "4.6", HC_COLUMNS.hostCounts);
export const hostControl2 = rmon2Addition(hostControl, "4.4", ADDED_COLUMNS);
export const probeHosts = limitTable("rmonProbeHosts", 2, hostControl);
