import { controlTable } from "../../snmp/control/control-table.ts";
import { rowStatus } from "../../snmp/control/row-status.ts";
import {
  adminString,
  EMPTY,
  FRAMEWORK,
  securityLevel,
  securityModel,
  storage,
  testAndIncr,
  timeInterval,
  transportAddress,
  transportDomain,
} from "../../snmp/smi/conventions.ts";
import {
  fixedWhileActive,
  type MibModule,
  notAccessible,
  readCreate,
  readOnly,
  readWrite,
  scalars,
} from "../../snmp/smi/declaration.ts";
import { convention, counter32, integer, notNegative, restricted, sized, textString } from "../../snmp/smi/syntax.ts";

const MODULE = "SNMP-TARGET-MIB";

export const rowName = sized(adminString, 1, 32);

/** A list's tags, as strings of octets. A stray delimiter gives an empty one. */
export function tagsOf(list: Uint8Array): string[] {
  return list.length === 0
    ? []
    : Buffer.from(list)
        .toString("latin1")
        .split(/[ \t\r\n]/);
}

export const tagValue = restricted(
  convention(MODULE, "SnmpTagValue", sized(textString, 0, 255), "A word that picks targets.", "255t"),
  (tag) => tagsOf(tag).length <= 1,
  "a tag cannot hold white space",
);

const tagList = restricted(
  convention(MODULE, "SnmpTagList", sized(textString, 0, 255), "Tags, with one white space between two.", "255t"),
  (list) => !tagsOf(list).includes(""),
  "there must be one space between two tags, and none before or after",
);

const processingModel = convention(
  FRAMEWORK,
  "SnmpMessageProcessingModel",
  notNegative,
  "0 is SNMPv1, 1 is SNMPv2c, 3 is SNMPv3.",
);

export const targetLock = scalars("snmpTarget", "1.3.6.1.6.3.12.1", {
  spinLock: readWrite(1, testAndIncr, "A lock with which managers can coordinate their changes to these tables."),
});

export const targetCounters = scalars("snmp", "1.3.6.1.6.3.12.1", {
  unavailableContexts: readOnly(4, counter32, "Requests for a context that is unavailable. Always 0."),
  unknownContexts: readOnly(5, counter32, "SNMPv3 requests refused because they name a context."),
});

export const targetAddress = controlTable("snmpTargetAddr", "1.3.6.1.6.3.12.1.2", {
  description: "Receivers of notifications.",
  index: ["name"],
  implied: true,
  status: { id: 9, lifecycle: rowStatus, name: "snmpTargetAddrRowStatus" },
  columns: {
    name: notAccessible(1, rowName, "The name of this row."),
    TDomain: fixedWhileActive(2, transportDomain, "UDP over IPv4 or over IPv6."),
    TAddress: fixedWhileActive(3, transportAddress, "The receiver's address and port."),
    timeout: readCreate(4, timeInterval, "How long to wait for the answer to an inform.", { default: 1500 }),
    retryCount: readCreate(5, integer(0, 255), "How often to send an inform again.", { default: 3 }),
    tagList: readCreate(6, tagList, "The tags by which snmpNotifyTable picks it.", { default: EMPTY }),
    params: readCreate(7, rowName, "Its row of snmpTargetParamsTable."),
    storageType: storage(8),
  },
});

export const targetParams = controlTable("snmpTargetParams", "1.3.6.1.6.3.12.1.3", {
  description: "How to speak to receivers.",
  index: ["name"],
  implied: true,
  status: { id: 7, lifecycle: rowStatus, name: "snmpTargetParamsRowStatus" },
  columns: {
    name: notAccessible(1, rowName, "The name of this row."),
    MPModel: fixedWhileActive(2, processingModel, "The SNMP version."),
    securityModel: fixedWhileActive(3, securityModel, "The security model of that version."),
    securityName: fixedWhileActive(4, adminString, "The community to send, or the user.", { secret: "community" }),
    securityLevel: fixedWhileActive(5, securityLevel, "The user's own; noAuthNoPriv for a community."),
    storageType: storage(6),
  },
});

export const targetMib: MibModule = {
  name: MODULE,
  identity: "snmpTargetMIB",
  description: "Where notifications go (RFC 3413).",
  nodes: { snmpTargetMIB: "1.3.6.1.6.3.12", snmpTargetObjects: "1.3.6.1.6.3.12.1" },
  groups: [targetLock, targetAddress, targetParams, targetCounters],
};
