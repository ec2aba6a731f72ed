// LLDP-MIB's settings, and what the probe says about itself.
import { adminString, EMPTY, truthValue } from "../../snmp/smi/conventions.ts";
import { notAccessible, readOnly, readWrite, scalars, table } from "../../snmp/smi/declaration.ts";
import { bits, enumeration, integer, integer32, objectIdentifier } from "../../snmp/smi/syntax.ts";
import { SECONDS } from "../rmon/conventions.ts";
import {
  addressFamily,
  capabilities,
  chassisId,
  chassisIdSubtype,
  managementAddress,
  NODES,
  numbering,
  portId,
  portIdSubtype,
  portList,
  portNumber,
} from "./lldp-conventions.ts";

export const DEFAULTS = {
  messageTxInterval: 30,
  messageTxHoldMultiplier: 4,
  reinitDelay: 2,
  txDelay: 2,
  notificationInterval: 5,
};

// biome-ignore format: an object a line
export const timers = scalars("lldp", NODES.lldpConfiguration, {
  messageTxInterval: readWrite(1, integer(5, 32_768), "The interval between a port's LLDP frames.", { ...SECONDS, default: DEFAULTS.messageTxInterval }),
  messageTxHoldMultiplier: readWrite(2, integer(2, 10), "For how many intervals a neighbour is to remember a frame.", { default: DEFAULTS.messageTxHoldMultiplier }),
  reinitDelay: readWrite(3, integer(1, 10), "The pause after a shutdown frame.", { ...SECONDS, default: DEFAULTS.reinitDelay }),
  txDelay: readWrite(4, integer(1, 8192), "The least time from one frame to another that announces a change.", { ...SECONDS, default: DEFAULTS.txDelay }),
  notificationInterval: readWrite(5, integer(5, 3600), "The least time between two lldpRemTablesChange.", { ...SECONDS, default: DEFAULTS.notificationInterval }),
});

// biome-ignore format: a column a line
export const portConfig = table("lldpPortConfig", `${NODES.lldpConfiguration}.6`, {
  description: "What each source does about LLDP.",
  index: ["portNum"],
  columns: {
    portNum: notAccessible(1, portNumber, "The source."),
    adminStatus: readWrite(2, enumeration({ txOnly: 1, rxOnly: 2, txAndRx: 3, disabled: 4 }), "Whether it sends and listens. Only a live Ethernet port can send.", { default: "rxOnly" }),
    notificationEnable: readWrite(3, truthValue, "Whether changes among its neighbours cause lldpRemTablesChange.", { default: "false" }),
    TLVsTxEnable: readWrite(4, bits({ portDesc: 0, sysName: 1, sysDesc: 2, sysCap: 3 }), "The optional TLVs that it sends; at first none."),
  },
});

export const localSystem = scalars("lldpLoc", NODES.lldpLocalSystemData, {
  chassisIdSubtype: readOnly(1, chassisIdSubtype, "macAddress, or local if no source has one."),
  chassisId: readOnly(2, chassisId, "The address of the first source that has one, or else the machine's name."),
  sysName: readOnly(3, adminString, "The same as sysName."),
  sysDesc: readOnly(4, adminString, "The same as sysDescr."),
  sysCapSupported: readOnly(5, capabilities, "The probe is a station."),
  sysCapEnabled: readOnly(6, capabilities, "The probe is a station."),
});

export const localPorts = table("lldpLocPort", `${NODES.lldpLocalSystemData}.7`, {
  description: "How the sources name themselves.",
  index: ["num"],
  columns: {
    num: notAccessible(1, portNumber, "The source."),
    idSubtype: readOnly(2, portIdSubtype, "Always interfaceName."),
    id: readOnly(3, portId, "The same as ifName."),
    desc: readOnly(4, adminString, "The same as ifDescr."),
  },
});

export const localAddresses = table("lldpLocManAddr", `${NODES.lldpLocalSystemData}.8`, {
  description: "The probe's management address, which is also its sFlow agent address.",
  index: ["subtype", "address"],
  columns: {
    subtype: notAccessible(1, addressFamily, "1 for IPv4, 2 for IPv6."),
    address: notAccessible(2, managementAddress, "The address.", { name: "lldpLocManAddr" }),
    len: readOnly(3, integer32, "Its octets, and one for the subtype."),
    ifSubtype: readOnly(4, numbering, "Unknown: the interface that has the address need not be a source."),
    ifId: readOnly(5, integer32, "0, for unknown."),
    OID: readOnly(6, objectIdentifier, "0.0, for none."),
  },
});

export const addressConfig = table("lldpConfigManAddr", `${NODES.lldpConfiguration}.7`, {
  description: "Where the management address is announced.",
  augments: localAddresses,
  columns: { portsTxEnable: readWrite(1, portList, "The ports that send it.", { default: EMPTY }) },
});
