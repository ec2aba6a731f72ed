import { controlTable } from "../../../snmp/control/control-table.ts";
import { columnsIn, readOnly, table } from "../../../snmp/smi/declaration.ts";
import { owner, zeroBasedCounter32 } from "../../rmon/conventions.ts";
import { hcTable, ZERO_BASED_HC_COLUMNS } from "../../rmon/high-capacity.ts";
import { createTime, droppedFrames, RMON, rowNumber, rowStatusAt, source } from "../../rmon/rmon2-conventions.ts";
import { PROTOCOL } from "../directory/directory-mib.ts";

export const distributionControl = controlTable("protocolDistControl", `${RMON}.12.1`, {
  description: "Each active row counts one source by protocol.",
  index: ["index"],
  status: rowStatusAt(6),
  columns: {
    index: rowNumber,
    dataSource: source,
    droppedFrames: droppedFrames(3),
    createTime: createTime(4),
    owner: owner(5),
  },
});

export const distribution = table("protocolDistStats", `${RMON}.12.2`, {
  description: "The protocols that were seen. A frame counts once at each layer.",
  index: [...columnsIn(distributionControl, "index"), ...PROTOCOL],
  columns: {
    pkts: readOnly(1, zeroBasedCounter32, "Good frames of the protocol."),
    octets: readOnly(2, zeroBasedCounter32, "The octets of those whole frames."),
  },
});

export const distributionHc = hcTable(distribution, "12.3", ZERO_BASED_HC_COLUMNS.counts);
