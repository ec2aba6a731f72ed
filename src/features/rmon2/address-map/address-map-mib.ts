import { dataSource } from "../../../engine/feature/source-column.ts";
import { controlTable } from "../../../snmp/control/control-table.ts";
import { timeStamp } from "../../../snmp/smi/conventions.ts";
import { notAccessible, readCreate, readOnly, readWrite, scalars, table } from "../../../snmp/smi/declaration.ts";
import { counter32, objectIdentifier, octetString } from "../../../snmp/smi/syntax.ts";
import { owner } from "../../rmon/conventions.ts";
import {
  droppedFrames,
  maxEntries,
  networkAddress,
  RMON,
  rowNumber,
  rowStatusAt,
  timeMark,
} from "../../rmon/rmon2-conventions.ts";
import { PROTOCOL } from "../directory/directory-mib.ts";

export const addressMapScalars = scalars("addressMap", `${RMON}.13`, {
  inserts: readOnly(1, counter32, "Rows added to addressMapTable."),
  deletes: readOnly(2, counter32, "Rows removed from it."),
  maxDesiredEntries: readWrite(3, maxEntries, "The most rows, shared equally by the sources; -1 is the probe's limit."),
});

export const addressMapControl = controlTable("addressMapControl", `${RMON}.13.4`, {
  description: "The sources whose addresses go into addressMapTable.",
  index: ["index"],
  status: rowStatusAt(5),
  columns: {
    index: rowNumber,
    dataSource: readCreate(2, dataSource, "The source, as ifIndex.n."),
    droppedFrames: droppedFrames(3),
    owner: owner(4),
  },
});

export const addressMap = table("addressMap", `${RMON}.13.5`, {
  description:
    "The MAC address behind each IP address that sent a good frame. For one beyond a router, it is the router's.",
  index: ["timeMark", ...PROTOCOL, "networkAddress", "source"],
  columns: {
    timeMark,
    networkAddress: notAccessible(2, networkAddress, "The IP address."),
    source: notAccessible(3, objectIdentifier, "Where it was seen, as ifIndex.n."),
    physicalAddress: readOnly(4, octetString, "The MAC address from which it last sent."),
    lastChange: readOnly(5, timeStamp, "When that was learned."),
  },
});
