import { controlTable } from "../../snmp/control/control-table.ts";
import { rowStatus } from "../../snmp/control/row-status.ts";
import { EMPTY, storage } from "../../snmp/smi/conventions.ts";
import { columnsIn, type MibModule, notAccessible, readCreate } from "../../snmp/smi/declaration.ts";
import { enumeration, objectIdentifier, octetString, sized } from "../../snmp/smi/syntax.ts";
import { rowName, tagValue, targetParams } from "./target-mib.ts";

export const notify = controlTable("snmpNotify", "1.3.6.1.6.3.13.1.1", {
  description: "Each active row sends every notification to the receivers that carry its tag.",
  index: ["name"],
  implied: true,
  status: { id: 5, lifecycle: rowStatus, name: "snmpNotifyRowStatus" },
  columns: {
    name: notAccessible(1, rowName, "The name of this row."),
    tag: readCreate(2, tagValue, "Picks rows of snmpTargetAddrTable.", { default: EMPTY }),
    type: readCreate(3, enumeration({ trap: 1, inform: 2 }), "An inform is retried until it is acknowledged.", {
      default: "trap",
    }),
    storageType: storage(4),
  },
});

export const filterProfile = controlTable("snmpNotifyFilterProfile", "1.3.6.1.6.3.13.1.2", {
  description: "Gives the receivers that use a row of snmpTargetParamsTable a filter profile.",
  index: columnsIn(targetParams, "name"),
  implied: true,
  status: { id: 3, lifecycle: rowStatus, name: "snmpNotifyFilterProfileRowStatus" },
  columns: {
    name: readCreate(1, rowName, "The profile."),
    storType: storage(2),
  },
});

export const notifyFilter = controlTable("snmpNotifyFilter", "1.3.6.1.6.3.13.1.3", {
  description: "A profile passes a notification whose own OID it includes, and none of whose variables it excludes.",
  index: [...columnsIn(filterProfile, "name"), "subtree"],
  implied: true,
  status: { id: 5, lifecycle: rowStatus, name: "snmpNotifyFilterRowStatus" },
  columns: {
    subtree: notAccessible(1, objectIdentifier, "The OIDs that this row is about. The longest match decides."),
    mask: readCreate(2, sized(octetString, 0, 16), "A 0 bit lets that sub-identifier be anything.", { default: EMPTY }),
    type: readCreate(3, enumeration({ included: 1, excluded: 2 }), "Whether those OIDs pass.", { default: "included" }),
    storageType: storage(4),
  },
});

export const notificationMib: MibModule = {
  name: "SNMP-NOTIFICATION-MIB",
  identity: "snmpNotificationMIB",
  description: "Which notifications go to which receivers (RFC 3413).",
  nodes: { snmpNotificationMIB: "1.3.6.1.6.3.13", snmpNotifyObjects: "1.3.6.1.6.3.13.1" },
  groups: [notify, filterProfile, notifyFilter],
};
