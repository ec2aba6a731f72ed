import { engineId, FRAMEWORK } from "../../snmp/smi/conventions.ts";
import { type MibModule, readOnly, scalars } from "../../snmp/smi/declaration.ts";
import { counter32, INTEGER32_MAX, integer, notNegative } from "../../snmp/smi/syntax.ts";
import { MIN_MESSAGE_SIZE } from "../../snmp/wire/pdu.ts";

export const engineObjects = scalars("snmpEngine", "1.3.6.1.6.3.10.2.1", {
  ID: readOnly(1, engineId, "Drawn at random and saved, unless the config gives one."),
  boots: readOnly(2, integer(1, INTEGER32_MAX), "How often the probe has started with its state folder."),
  time: readOnly(3, notNegative, "Time since the start, by the machine's clock.", { units: "seconds" }),
  maxMessageSize: readOnly(4, integer(MIN_MESSAGE_SIZE, INTEGER32_MAX), "The largest message, in or out."),
});

export const frameworkMib: MibModule = {
  name: FRAMEWORK,
  identity: "snmpFrameworkMIB",
  description: "The probe as an SNMP engine, and the types of the SNMP architecture (RFC 3411).",
  nodes: {
    snmpFrameworkMIB: "1.3.6.1.6.3.10",
    snmpFrameworkAdmin: "1.3.6.1.6.3.10.1",
    snmpAuthProtocols: "1.3.6.1.6.3.10.1.1",
    snmpPrivProtocols: "1.3.6.1.6.3.10.1.2",
    snmpFrameworkMIBObjects: "1.3.6.1.6.3.10.2",
    snmpEngine: "1.3.6.1.6.3.10.2.1",
  },
  groups: [engineObjects],
};

export const dispatchCounters = scalars("snmp", "1.3.6.1.6.3.11.2.1", {
  unknownSecurityModels: readOnly(
    1,
    counter32,
    "SNMPv3 messages dropped because they are not of the user-based model.",
  ),
  invalidMsgs: readOnly(2, counter32, "SNMPv3 messages dropped because they claim privacy without authentication."),
  unknownPDUHandlers: readOnly(
    3,
    counter32,
    "Messages of any version that hold no request, or one for another engine.",
  ),
});

export const dispatchMib: MibModule = {
  name: "SNMP-MPD-MIB",
  identity: "snmpMPDMIB",
  description: "SNMPv3 messages that could not be processed (RFC 3412).",
  nodes: { snmpMPDMIB: "1.3.6.1.6.3.11", snmpMPDMIBObjects: "1.3.6.1.6.3.11.2", snmpMPDStats: "1.3.6.1.6.3.11.2.1" },
  groups: [dispatchCounters],
};
