import { columnsIn, notAccessible, readOnly, table } from "../../../snmp/smi/declaration.ts";
import { zeroBasedCounter32 } from "../../rmon/conventions.ts";
import { hcTable, ZERO_BASED_HC_COLUMNS } from "../../rmon/high-capacity.ts";
import { createTime, networkAddress, RMON, timeMark } from "../../rmon/rmon2-conventions.ts";
import { PROTOCOL } from "../directory/directory-mib.ts";
import { layeredControl } from "../layered-control-mib.ts";

export const ipHostControl = layeredControl("hlHostControl", `${RMON}.14.1`, "hosts");

function counts(first: number) {
  return {
    inPkts: readOnly(first, zeroBasedCounter32, "Good frames to the address."),
    outPkts: readOnly(first + 1, zeroBasedCounter32, "Good frames from it."),
    inOctets: readOnly(first + 2, zeroBasedCounter32, "The octets of the whole frames to it."),
    outOctets: readOnly(first + 3, zeroBasedCounter32, "The octets of the whole frames from it."),
  };
}

export const nlHost = table("nlHost", `${RMON}.14.2`, {
  description: "Every IPv4 and IPv6 address that sent or was sent a good frame.",
  index: [...columnsIn(ipHostControl, "index"), "timeMark", ...PROTOCOL, "address"],
  columns: {
    timeMark,
    address: notAccessible(2, networkAddress, "The IP address."),
    ...counts(3),
    outMacNonUnicastPkts: readOnly(7, zeroBasedCounter32, "Good frames from it to a group MAC address."),
    createTime: createTime(8),
  },
});

export const alHost = table("alHost", `${RMON}.16.1`, {
  description: "The hosts of nlHostTable, for each of their protocols from the network layer up.",
  index: [...columnsIn(ipHostControl, "index"), "timeMark", ...PROTOCOL, ...columnsIn(nlHost, "address"), ...PROTOCOL],
  columns: { timeMark, ...counts(2), createTime: createTime(6) },
});

export const nlHostHc = hcTable(nlHost, "14.3", ZERO_BASED_HC_COLUMNS.hostCounts);
export const alHostHc = hcTable(alHost, "16.2", ZERO_BASED_HC_COLUMNS.hostCounts);
