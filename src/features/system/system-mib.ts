import { displayString, testAndIncr, timeStamp } from "../../snmp/smi/conventions.ts";
import {
  forNotify,
  type MibModule,
  notAccessible,
  notification,
  readOnly,
  readWrite,
  scalars,
  table,
} from "../../snmp/smi/declaration.ts";
import { counter32, enumeration, INTEGER32_MAX, integer, objectIdentifier, timeTicks } from "../../snmp/smi/syntax.ts";

export const system = scalars("sys", "1.3.6.1.2.1.1", {
  descr: readOnly(1, displayString, "The probe's version, and the system that it runs on."),
  objectID: readOnly(2, objectIdentifier, "Identifies this agent as rmon-probe."),
  upTime: readOnly(3, timeTicks, "The data clock: time since the start, or the time that the capture files span."),
  contact: readWrite(4, displayString, "Who looks after the probe."),
  name: readWrite(5, displayString, "The probe's name. At first it is the machine's."),
  location: readWrite(6, displayString, "Where the probe is."),
  services: readOnly(7, integer(0, 127), "A bit for each network layer at which the probe offers a service."),
  ORLastChange: readOnly(8, timeStamp, "When sysORTable last changed."),
});

export const sysOR = table("sysOR", "1.3.6.1.2.1.1.9", {
  description: "The MIB modules that the probe serves.",
  index: ["index"],
  columns: {
    index: notAccessible(1, integer(1, INTEGER32_MAX), "The number of this row."),
    ID: readOnly(2, objectIdentifier, "The module's identity."),
    descr: readOnly(3, displayString, "The module's name."),
    upTime: readOnly(4, timeStamp, "When this row was made."),
  },
});

export const snmp = scalars("snmp", "1.3.6.1.2.1.11", {
  inPkts: readOnly(1, counter32, "Datagrams received."),
  inBadVersions: readOnly(3, counter32, "Messages dropped for an SNMP version that is unknown or switched off."),
  inBadCommunityNames: readOnly(
    4,
    counter32,
    "Messages dropped for an unknown community, or one from the wrong network.",
  ),
  inBadCommunityUses: readOnly(5, counter32, "SET requests whose community may only read."),
  inASNParseErrs: readOnly(6, counter32, "Datagrams dropped because they are malformed."),
  enableAuthenTraps: readWrite(
    30,
    enumeration({ enabled: 1, disabled: 2 }),
    "Whether a failed authentication may cause a notification.",
  ),
  silentDrops: readOnly(31, counter32, "Requests dropped because not even an empty reply would fit."),
  proxyDrops: readOnly(32, counter32, "Requests that could not be forwarded. The probe forwards none."),
});

export const snmpSet = scalars("snmpSet", "1.3.6.1.6.3.1.1.6", {
  serialNo: readWrite(1, testAndIncr, "A lock with which managers can coordinate their SETs."),
});

export const coldStart = notification("coldStart", "1.3.6.1.6.3.1.1.5.1", "The probe has started.");

export const authenticationFailure = notification(
  "authenticationFailure",
  "1.3.6.1.6.3.1.1.5.5",
  "A request came with wrong credentials.",
);

/** Never served: it is declared so that receivers can name it. */
const snmpTrap = scalars("snmpTrap", "1.3.6.1.6.3.1.1.4", {
  OID: forNotify(1, objectIdentifier, "Which notification a message carries."),
});

export const systemMib: MibModule = {
  name: "SNMPv2-MIB",
  identity: "snmpMIB",
  description: "The agent itself (RFC 3418).",
  leftOut: "The obsolete counters of the snmp group, `snmpTrapEnterprise` and `warmStart`.",
  nodes: {
    system: "1.3.6.1.2.1.1",
    snmp: "1.3.6.1.2.1.11",
    snmpMIB: "1.3.6.1.6.3.1",
    snmpMIBObjects: "1.3.6.1.6.3.1.1",
    snmpTrap: "1.3.6.1.6.3.1.1.4",
    snmpTraps: "1.3.6.1.6.3.1.1.5",
    snmpSet: "1.3.6.1.6.3.1.1.6",
  },
  groups: [system, sysOR, snmp, snmpTrap, snmpSet],
  notifications: [coldStart, authenticationFailure],
};
