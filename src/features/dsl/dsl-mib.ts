import { controlTable } from "../../snmp/control/control-table.ts";
import { rowStatus } from "../../snmp/control/row-status.ts";
import { displayString, EMPTY, truthValue } from "../../snmp/smi/conventions.ts";
import {
  columnsIn,
  type MibModule,
  notAccessible,
  readCreate,
  readOnly,
  scalars,
  table,
} from "../../snmp/smi/declaration.ts";
import { enumeration, gauge32, INTEGER32_MAX, integer, ipAddress, sized, unsigned32 } from "../../snmp/smi/syntax.ts";
import { interfaceIndexOrZero } from "../interfaces/interfaces-mib.ts";
import { pvc, vcClass } from "./circuits-mib.ts";
import { activeByDefault, bySlot, DSL, STORED, shortName, shortText, slots } from "./conventions.ts";

export const processors = scalars("cdsl", `${DSL}.1`, {
  maxNrps: readOnly(1, unsigned32, "Always 1."),
  nrpNumber: readOnly(2, gauge32, "Always 1."),
});

export const templateNumbers = table("cdslVirtualTemplateNumber", `${DSL}.2.1`, {
  description: "How many virtual templates there are.",
  prefix: "cdsl",
  index: bySlot,
  columns: {
    maxVirtualTemplates: readOnly(1, unsigned32, "How many there can be."),
    virtualTemplates: readOnly(2, gauge32, "How many are active."),
  },
});

const order = integer(0, 65_535);
const UNUSED = { default: 0 };
const NO_TEXT = { default: EMPTY };
const PASSWORD = { default: EMPTY, secret: "password" } as const;
const NO = { default: "false" } as const;
const ORDER = "Its rank among the permitted protocols, from 1; 0 if it is not permitted.";
const ENCRYPTED = "Whether the password is encrypted, and so cannot be checked.";

// biome-ignore format: a column a line
export const virtualTemplate = controlTable("cdslVirtualTemplate", `${DSL}.2.2`, {
  description: "The settings against which the PPP links of PVCs are audited.",
  prefix: "cdslVT",
  index: [...bySlot, "index"],
  status: { id: 20, lifecycle: activeByDefault, name: "cdslVTRowStatus" },
  columns: {
    index: notAccessible(1, integer(1, INTEGER32_MAX), "The number by which PVCs and classes ask for it."),
    ipAddressMethod: readCreate(2, enumeration({ none: 0, ipAddress: 1, interfaceIp: 2, negotiate: 3 }), "Where the concentrator's address comes from.", { default: "none" }),
    ipAddress: readCreate(3, ipAddress, "With that method, the concentrator's address.", { default: new Uint8Array(4) }),
    ipAddressMask: readCreate(4, ipAddress, STORED, { default: new Uint8Array(4).fill(0xff) }),
    ipIfIndex: readCreate(5, interfaceIndexOrZero, STORED, UNUSED),
    peerIpAddressMethod: readCreate(6, enumeration({ none: 0, negotiate: 1, ipAddressPool: 2 }), "Where the subscriber's address comes from.", { default: "none" }),
    peerIpAddrPool: readCreate(7, shortText, "With that method, its pool. One that is not there allows any address.", NO_TEXT),
    pppAuthChap: readCreate(8, order, ORDER, UNUSED),
    pppAuthMSChap: readCreate(9, order, ORDER, UNUSED),
    pppAuthPap: readCreate(10, order, ORDER, UNUSED),
    pppChapHost: readCreate(11, shortText, "The concentrator's name, where it authenticates itself with CHAP.", NO_TEXT),
    pppChapPassword: readCreate(12, sized(displayString, 0, 25), "Its secret. It reads back empty.", PASSWORD),
    pppChapEncrypType: readCreate(13, truthValue, ENCRYPTED, NO),
    pppChapRefuse: readCreate(14, enumeration({ no: 1, refuse: 2, refuseCallinOnly: 3 }), "Whether the concentrator is to refuse to authenticate itself with CHAP.", { default: "no" }),
    pppChapWaitPeer: readCreate(15, truthValue, "Whether it is to answer a challenge only after the subscriber has, if it has a CHAP name or secret.", { default: "true" }),
    pppPapUserName: readCreate(16, shortText, "The concentrator's name, where it authenticates itself with PAP.", NO_TEXT),
    pppPapPassword: readCreate(17, shortText, "Its password. It reads back empty.", PASSWORD),
    pppPapEncrypType: readCreate(18, truthValue, ENCRYPTED, NO),
    pppUseTacacs: readCreate(19, enumeration({ no: 1, yes: 2, singleLine: 3 }), STORED, { default: "no" }),
  },
});

export const poolNumbers = table("cdslLocalIpAddrPoolNumber", `${DSL}.3.1`, {
  description: "How many address pools there are.",
  prefix: "cdsl",
  index: bySlot,
  columns: {
    maxLocalIpAddrPools: readOnly(1, unsigned32, "How many there can be."),
    localIpAddrPools: readOnly(2, gauge32, "How many there are."),
  },
});

export const pool = table("cdslLocalIpAddrPool", `${DSL}.3.2`, {
  description: "The pools that have an active range.",
  index: [...bySlot, "name"],
  columns: {
    name: notAccessible(1, shortName, "The name by which templates ask for it."),
    freeAddresses: readOnly(2, unsigned32, "Its addresses that no link holds."),
    inUseAddresses: readOnly(3, unsigned32, "Its addresses that IPCP has given to a link which is up."),
  },
});

export const range = controlTable("cdslLocalIpAddrRange", `${DSL}.3.3`, {
  description: "The addresses of the pools. No two ranges overlap.",
  index: [...bySlot, "lowAddr", "highAddr", ...columnsIn(pool, "name")],
  status: { id: 3, lifecycle: rowStatus, name: "cdslLocalIpAddrRangeRowStatus" },
  columns: {
    lowAddr: notAccessible(1, ipAddress, "The first address."),
    highAddr: notAccessible(2, ipAddress, "The last address, which must be higher."),
  },
});

export const pvcNumbers = table("cdslPppOverAtmPvcNumber", `${DSL}.4.1`, {
  description: "How many PVCs are for PPP.",
  prefix: "cdsl",
  index: bySlot,
  columns: { pppOverAtmPvcs: readOnly(1, gauge32, "The active ones, less those that are multiplexed for IP.") },
});

export const classNumbers = table("cdslVcClassNumber", `${DSL}.5.1`, {
  description: "How many VC classes there are.",
  prefix: "cdsl",
  index: bySlot,
  columns: {
    maxVcClasses: readOnly(1, unsigned32, "How many there can be."),
    vcClasses: readOnly(2, gauge32, "How many there are."),
  },
});

export const dslMib: MibModule = {
  name: "CISCO-DSL-PROVISION-MIB",
  identity: "ciscoDslProvisionMIB",
  description: "How the PVCs on the wire, and their PPP links, were provisioned.",
  nodes: {
    ciscoDslProvisionMIB: "1.3.6.1.4.1.9.10.30",
    ciscoDslProvMIBObjects: DSL,
    cdslNrpSlot: `${DSL}.1`,
    cdslVirtualTemplate: `${DSL}.2`,
    cdslLocalIpAddrPool: `${DSL}.3`,
    cdslAtmPvc: `${DSL}.4`,
    cdslVcClass: `${DSL}.5`,
  },
  groups: [
    processors,
    slots,
    templateNumbers,
    virtualTemplate,
    poolNumbers,
    pool,
    range,
    classNumbers,
    vcClass,
    pvcNumbers,
    pvc,
  ],
};
