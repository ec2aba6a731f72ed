import { mapValues } from "../../map-values.ts";
import { controlTable } from "../../snmp/control/control-table.ts";
import { rowStatus } from "../../snmp/control/row-status.ts";
import { adminString, EMPTY, storageType, utf8String } from "../../snmp/smi/conventions.ts";
import { columnsIn, type MibModule, notAccessible, readCreate, readOnly, table } from "../../snmp/smi/declaration.ts";
import {
  enumeration,
  octetString,
  restricted,
  sized,
  UNSIGNED32_MAX,
  unsigned,
  unsigned32,
} from "../../snmp/smi/syntax.ts";
import { CDT, COMMON, ETHERNET, INTERFACE, PARTS, PPP, SERVICE } from "./attributes.ts";

export const templateName = sized(utf8String, 1, 64);
const targetType = enumeration({ other: 1, interface: 2 });
const targetId = sized(octetString, 1, 20);
const templateType = restricted(
  enumeration({ other: 1, derived: 2, ppp: 3, ethernet: 4, ipSubscriber: 5, service: 6 }),
  (type) => type !== "derived",
  "only the probe makes derived templates",
);
const origin = enumeration({ other: 1, derived: 2, local: 3, aaaUserProfile: 4, aaaServiceProfile: 5 });
const SAVED = "Whether this row is saved.";

export const template = controlTable("cdtTemplate", `${CDT}.1.1`, {
  description: "Sets of attributes. The probe derives one for each target, named derived- and its ifIndex.",
  prefix: "cdt",
  index: ["name"],
  status: { id: 2, lifecycle: rowStatus, name: "cdtTemplateStatus" },
  columns: {
    name: readOnly(1, templateName, "The name by which it is bound to targets.", { name: "cdtTemplateName" }),
    storage: readCreate(3, storageType, SAVED, { name: "cdtTemplateStorage", default: "volatile" }),
    type: readCreate(4, templateType, "It decides which attributes it has.", {
      name: "cdtTemplateType",
      default: "other",
    }),
    src: readOnly(5, origin, "Local or derived.", { name: "cdtTemplateSrc" }),
    usageCount: readOnly(6, unsigned32, "How many targets use it.", { name: "cdtTemplateUsageCount" }),
    ...COMMON,
    ...INTERFACE,
    ...PPP,
    ...ETHERNET,
    ...SERVICE,
  },
});

const byTemplate = columnsIn(template, "name");

export const target = controlTable("cdtTemplateTarget", `${CDT}.1.2`, {
  description:
    "The interfaces that have templates. Templates apply only while the row is active, and destroying it unbinds them.",
  index: ["type", "id"],
  status: { id: 3, lifecycle: rowStatus },
  columns: {
    type: notAccessible(1, targetType, "Always interface."),
    id: notAccessible(2, targetId, "The ifIndex of a source or a link, in four octets."),
    storage: readCreate(4, storageType, SAVED, { default: "volatile" }),
  },
});

export const association = table("cdtTemplateAssociation", `${CDT}.1.3`, {
  description: "The templates of each target. They are bound in rmonProbeTemplateBindingTable.",
  index: [...columnsIn(target, "type", "id"), "name"],
  columns: {
    name: readOnly(1, templateName, "The template."),
    precedence: readOnly(2, unsigned32, "Where two give an attribute, the lower wins. It is 0 for the derived one."),
  },
});

export const usage = table("cdtTemplateUsage", `${CDT}.1.4`, {
  description: "The targets of each template.",
  index: [...byTemplate, "targetType", "targetId"],
  columns: {
    targetType: readOnly(1, targetType, "Always interface."),
    targetId: readOnly(2, targetId, "Its ifIndex, in four octets."),
  },
});

export const peerPool = controlTable("cdtPppPeerIpAddrPool", `${CDT}.3.2`, {
  description: "The pools of a PPP template whose addresses come from pools.",
  index: [...byTemplate, "priority"],
  status: { id: 2, lifecycle: rowStatus },
  columns: {
    priority: notAccessible(1, unsigned(1, UNSIGNED32_MAX), "Its position in the list."),
    storage: readCreate(3, storageType, SAVED, { default: "volatile" }),
    name: readCreate(4, adminString, "A pool in cdslLocalIpAddrPoolTable.", { default: EMPTY }),
  },
});

const attributeTables = PARTS.map(({ name, oid, columns, types }) =>
  table(name, oid, {
    description: `Attributes of the templates of these types: ${types.join(", ")}.`,
    prefix: "cdt",
    index: byTemplate,
    columns: mapValues(columns, (column) => ({ ...column, parent: undefined })),
  }),
);

export const templateMib: MibModule = {
  name: "CISCO-DYNAMIC-TEMPLATE-MIB",
  identity: "ciscoDynamicTemplateMIB",
  description: "The templates against which PPP links are audited.",
  nodes: {
    ciscoDynamicTemplateMIB: "1.3.6.1.4.1.9.9.784",
    ciscoDynamicTemplateMIBObjects: CDT,
    cdtBase: `${CDT}.1`,
    cdtCommonIf: `${CDT}.2`,
    cdtPpp: `${CDT}.3`,
    cdtEthernet: `${CDT}.4`,
    cdtService: `${CDT}.6`,
  },
  groups: [template, target, association, usage, ...attributeTables, peerPool],
};
