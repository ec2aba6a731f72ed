import { rowStatus } from "../../snmp/control/row-status.ts";
import { displayString, physAddress, timeStamp, truthValue } from "../../snmp/smi/conventions.ts";
import {
  columnsIn,
  type MibModule,
  notAccessible,
  notification,
  readOnly,
  readWrite,
  scalars,
  table,
} from "../../snmp/smi/declaration.ts";
import {
  convention,
  counter32,
  counter64,
  enumeration,
  gauge32,
  INTEGER32_MAX,
  integer,
  integer32,
  notNegative,
  objectIdentifier,
  sized,
  timeTicks,
} from "../../snmp/smi/syntax.ts";

const interfaceIndex = convention("IF-MIB", "InterfaceIndex", integer(1, INTEGER32_MAX), "An ifIndex.", "d");
export const interfaceIndexOrZero = convention("IF-MIB", "InterfaceIndexOrZero", notNegative, "An ifIndex, or 0.", "d");
const interfaceType = enumeration({ ethernetCsmacd: 6, ppp: 23, atm: 37 });
const operStatus = enumeration({ up: 1, down: 2, notPresent: 6 });
const deprecated = { deprecated: true };
const NOTHING_SENT = "Always 0.";
const SENT = "For a link, what its concentrator sent. All that a source sees counts as input.";

export const interfaces = scalars("if", "1.3.6.1.2.1.2", {
  number: readOnly(1, integer32, "How many sources and PPP links the probe has."),
});

export const interfacesState = scalars("if", "1.3.6.1.2.1.31.1", {
  tableLastChange: readOnly(5, timeTicks, "When a row of ifTable last came or went."),
  stackLastChange: readOnly(6, timeTicks, "When a row of ifStackTable last came or went."),
});

export const ifTable = table("if", "1.3.6.1.2.1.2.2", {
  description:
    "The probe's sources: mirror (SPAN) ports, capture files and pipes. From 10000 on, the PPP links on them.",
  index: ["index"],
  columns: {
    index: readOnly(1, interfaceIndex, "The probe's number for the source. It is not the kernel's."),
    descr: readOnly(2, displayString, "The name of the interface or the file."),
    type: readOnly(3, interfaceType, "The medium, by IANA's numbers."),
    mtu: readOnly(4, integer32, "The interface's MTU, or Ethernet's for a file. For ATM, a cell's payload."),
    speed: readOnly(5, gauge32, "Bits per second, or 0 if that is not known. See ifHighSpeed for fast links."),
    physAddress: readOnly(6, physAddress, "The interface's own address. A file has none."),
    adminStatus: readOnly(7, enumeration({ up: 1, down: 2 }), "Whether the interface is switched on."),
    operStatus: readOnly(8, operStatus, "Whether the link is up. A pipe that has ended is down."),
    lastChange: readOnly(9, timeTicks, "When ifOperStatus last changed."),
    inOctets: readOnly(10, counter32, "Octets of all frames, with their FCS; or 53 for each cell."),
    inUcastPkts: readOnly(11, counter32, "Good frames to a single station."),
    inNUcastPkts: readOnly(12, counter32, "Good frames to a group or to everyone.", deprecated),
    inDiscards: readOnly(13, counter32, "Frames lost in the NIC, the kernel or the probe."),
    inErrors: readOnly(14, counter32, "Bad frames."),
    inUnknownProtos: readOnly(15, counter32, "Frames skipped because of their link type."),
    outOctets: readOnly(16, counter32, SENT),
    outUcastPkts: readOnly(17, counter32, SENT),
    outNUcastPkts: readOnly(18, counter32, NOTHING_SENT, deprecated),
    outDiscards: readOnly(19, counter32, NOTHING_SENT),
    outErrors: readOnly(20, counter32, NOTHING_SENT),
    outQLen: readOnly(21, gauge32, NOTHING_SENT, deprecated),
    specific: readOnly(22, objectIdentifier, "The PPP MIB for a link, and 0.0 for a source.", deprecated),
  },
});

export const ifXTable = table("ifX", "1.3.6.1.2.1.31.1.1", {
  description: "More about each source, with 64-bit counters.",
  prefix: "if",
  augments: ifTable,
  columns: {
    name: readOnly(1, displayString, "The name of the interface or the file."),
    inMulticastPkts: readOnly(2, counter32, "Good frames to a group other than broadcast."),
    inBroadcastPkts: readOnly(3, counter32, "Good frames to everyone."),
    outMulticastPkts: readOnly(4, counter32, NOTHING_SENT),
    outBroadcastPkts: readOnly(5, counter32, NOTHING_SENT),
    HCInOctets: readOnly(6, counter64, "ifInOctets in 64 bits."),
    HCInUcastPkts: readOnly(7, counter64, "ifInUcastPkts in 64 bits."),
    HCInMulticastPkts: readOnly(8, counter64, "ifInMulticastPkts in 64 bits."),
    HCInBroadcastPkts: readOnly(9, counter64, "ifInBroadcastPkts in 64 bits."),
    HCOutOctets: readOnly(10, counter64, SENT),
    HCOutUcastPkts: readOnly(11, counter64, SENT),
    HCOutMulticastPkts: readOnly(12, counter64, NOTHING_SENT),
    HCOutBroadcastPkts: readOnly(13, counter64, NOTHING_SENT),
    linkUpDownTrapEnable: readWrite(
      14,
      enumeration({ enabled: 1, disabled: 2 }),
      "Whether a change of ifOperStatus may cause a notification.",
    ),
    highSpeed: readOnly(15, gauge32, "Megabits per second, or 0 if that is not known."),
    promiscuousMode: readOnly(16, truthValue, "True for a source, which takes frames for any address."),
    connectorPresent: readOnly(17, truthValue, "Whether the source is a physical port."),
    alias: readWrite(18, sized(displayString, 0, 64), "An operator's own name for the source."),
    counterDiscontinuityTime: readOnly(19, timeStamp, "Always 0: the counters go on when an interface is recreated."),
  },
});

export const ifStack = table("ifStack", "1.3.6.1.2.1.31.1.2", {
  description: "Which source each PPP link is on.",
  index: ["higherLayer", "lowerLayer"],
  columns: {
    higherLayer: notAccessible(1, interfaceIndexOrZero, "The interface above, or 0 for none."),
    lowerLayer: notAccessible(2, interfaceIndexOrZero, "The interface below, or 0 for none."),
    status: readOnly(3, rowStatus.syntax, "Always active: the rows follow from the wire."),
  },
});

const linkState = columnsIn(ifTable, "index", "adminStatus", "operStatus");
export const linkDown = notification("linkDown", "1.3.6.1.6.3.1.1.5.3", "A source is no longer up.", linkState);
export const linkUp = notification("linkUp", "1.3.6.1.6.3.1.1.5.4", "A source has come up.", linkState);

export const interfacesMib: MibModule = {
  name: "IF-MIB",
  identity: "ifMIB",
  description: "The probe's sources as interfaces (RFC 2863).",
  leftOut: "`ifRcvAddressTable` and `ifTestTable`.",
  nodes: { interfaces: "1.3.6.1.2.1.2", ifMIB: "1.3.6.1.2.1.31", ifMIBObjects: "1.3.6.1.2.1.31.1" },
  groups: [interfaces, ifTable, ifXTable, ifStack, interfacesState],
  notifications: [linkDown, linkUp],
};
