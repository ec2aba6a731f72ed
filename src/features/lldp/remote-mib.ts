// LLDP-MIB's tables of neighbours.
import { adminString } from "../../snmp/smi/conventions.ts";
import { columnsIn, notAccessible, readOnly, table } from "../../snmp/smi/declaration.ts";
import {
  INTEGER32_MAX,
  integer,
  integer32,
  objectIdentifier,
  octetString,
  sized,
  timeTicks,
} from "../../snmp/smi/syntax.ts";
import * as types from "./lldp-conventions.ts";

const REMOTE = types.NODES.lldpRemoteSystemsData;

export const remoteSystems = table("lldpRem", `${REMOTE}.1`, {
  description: "The neighbours of each source. A value that a neighbour has not sent is empty.",
  index: ["timeMark", "localPortNum", "index"],
  columns: {
    timeMark: notAccessible(1, timeTicks, "A time filter: a row is there under every sysUpTime up to its last change."),
    localPortNum: notAccessible(2, types.portNumber, "The source on which it was heard."),
    index: notAccessible(3, integer(1, INTEGER32_MAX), "Counts up with each new neighbour of the source."),
    chassisIdSubtype: readOnly(4, types.chassisIdSubtype, "How to read its chassis ID."),
    chassisId: readOnly(5, types.chassisId, "Which system it is."),
    portIdSubtype: readOnly(6, types.portIdSubtype, "How to read its port ID."),
    portId: readOnly(7, types.portId, "Which of its ports sent the frame."),
    portDesc: readOnly(8, adminString, "What it says about that port."),
    sysName: readOnly(9, adminString, "Its name."),
    sysDesc: readOnly(10, adminString, "What it says about itself."),
    sysCapSupported: readOnly(11, types.capabilities, "The roles that it can take."),
    sysCapEnabled: readOnly(12, types.capabilities, "The roles that it has enabled."),
  },
});

const neighbour = columnsIn(remoteSystems, "timeMark", "localPortNum", "index");

export const remoteAddresses = table("lldpRemManAddr", `${REMOTE}.2`, {
  description: "Where the neighbours are managed.",
  index: [...neighbour, "subtype", "address"],
  columns: {
    subtype: notAccessible(1, types.addressFamily, "IANA's number for the family: 1 for IPv4, 2 for IPv6, 6 for MAC."),
    address: notAccessible(2, types.managementAddress, "The address.", { name: "lldpRemManAddr" }),
    ifSubtype: readOnly(3, types.numbering, "How to read the interface's number."),
    ifId: readOnly(4, integer32, "The interface that has the address."),
    OID: readOnly(5, objectIdentifier, "What answers there; 0.0 if that was left out or is malformed."),
  },
});

export const unknownTlvs = table("lldpRemUnknownTLV", `${REMOTE}.3`, {
  description: "TLVs of reserved types in each neighbour's latest frame.",
  index: [...neighbour, "type"],
  columns: {
    type: notAccessible(1, integer(9, 126), "The TLV's type."),
    info: readOnly(2, sized(octetString, 0, 511), "Its value."),
  },
});

export const organisationalTlvs = table("lldpRemOrgDefInfo", `${REMOTE}.4`, {
  description: "Organisations' own TLVs in each neighbour's latest frame.",
  index: [...neighbour, "OUI", "subtype", "index"],
  columns: {
    OUI: notAccessible(1, sized(octetString, 3, 3), "The organisation."),
    subtype: notAccessible(2, integer(1, 255), "Its number for this kind of TLV."),
    index: notAccessible(3, integer(1, INTEGER32_MAX), "Counts the frame's TLVs of that kind."),
    value: readOnly(4, sized(octetString, 0, 507), "What follows the subtype.", { name: "lldpRemOrgDefInfo" }),
  },
});
