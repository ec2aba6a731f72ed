import { LLDP_NAMES } from "../../codec/lldp.ts";
import { bits, convention, enumeration, integer, octetString, type Syntax, sized } from "../../snmp/smi/syntax.ts";

export const MODULE = "LLDP-MIB";

function numbered<Name extends string>(names: readonly Name[], first: number): Record<Name, number>;
function numbered(names: readonly string[], first: number): Record<string, number> {
  return Object.fromEntries(names.map((name, index) => [name, first + index]));
}

function named<T>(name: string, base: Syntax<T>, description: string): Syntax<T> {
  return convention(MODULE, `Lldp${name}`, base, description);
}

export const chassisIdSubtype = named(
  "ChassisIdSubtype",
  enumeration(numbered(LLDP_NAMES.chassis, 1)),
  "How to read a chassis ID.",
);
export const chassisId = named("ChassisId", sized(octetString, 1, 255), "Names a system.");
export const portIdSubtype = named(
  "PortIdSubtype",
  enumeration(numbered(LLDP_NAMES.port, 1)),
  "How to read a port ID.",
);
export const portId = named("PortId", sized(octetString, 1, 255), "Names a port within its system.");
export const numbering = named(
  "ManAddrIfSubtype",
  enumeration(numbered(LLDP_NAMES.numbering, 1)),
  "How an interface is numbered.",
);
export const managementAddress = named("ManAddress", sized(octetString, 1, 31), "Where a system is managed.");
export const capabilities = named(
  "SystemCapabilitiesMap",
  bits(numbered(LLDP_NAMES.capability, 0)),
  "Roles of a system.",
);
export const portNumber = named("PortNumber", integer(1, 4096), "A source's ifIndex.");
export const portList = named(
  "PortList",
  sized(octetString, 0, 512),
  "A bit for each port; port 1 has the first octet's highest.",
);

export const addressFamily = integer(0, 65_535);

const ROOT = "1.0.8802.1.1.2";

export const NODES = {
  lldpMIB: ROOT,
  lldpNotifications: `${ROOT}.0`,
  lldpNotificationPrefix: `${ROOT}.0.0`,
  lldpObjects: `${ROOT}.1`,
  lldpConfiguration: `${ROOT}.1.1`,
  lldpStatistics: `${ROOT}.1.2`,
  lldpLocalSystemData: `${ROOT}.1.3`,
  lldpRemoteSystemsData: `${ROOT}.1.4`,
};
