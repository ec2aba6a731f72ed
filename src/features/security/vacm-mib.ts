import { adminString, securityLevel, securityModel, testAndIncr } from "../../snmp/smi/conventions.ts";
import {
  columnsIn,
  type MibModule,
  notAccessible,
  readOnly,
  readWrite,
  scalars,
  table,
} from "../../snmp/smi/declaration.ts";
import { enumeration, objectIdentifier, octetString, sized } from "../../snmp/smi/syntax.ts";
import { lastColumns } from "./configured-row.ts";

const ROOT = "1.3.6.1.6.3.16.1";
const name = sized(adminString, 1, 32);
const nameOrNone = sized(adminString, 0, 32);

export const vacmContext = table("vacmContext", `${ROOT}.1`, {
  description: "The probe has only the default context.",
  index: ["name"],
  columns: { name: readOnly(1, nameOrNone, "Empty.") },
});

export const vacmGroup = table("vacmSecurityToGroup", `${ROOT}.2`, {
  description: "Each user and each community is a group of its own. A community goes by its number, as community-1.",
  index: ["model", "name"],
  columns: {
    model: notAccessible(1, securityModel, "Identifies the SNMP version.", { name: "vacmSecurityModel" }),
    name: notAccessible(2, name, "The user or the community.", { name: "vacmSecurityName" }),
    group: readOnly(3, name, "The same name.", { name: "vacmGroupName" }),
    ...lastColumns(4),
  },
});

export const vacmAccess = table("vacmAccess", `${ROOT}.4`, {
  description: "The views of each group. An empty name stands for no access.",
  index: [...columnsIn(vacmGroup, "group"), "contextPrefix", "securityModel", "securityLevel"],
  columns: {
    contextPrefix: notAccessible(1, nameOrNone, "Empty: the default context."),
    securityModel: notAccessible(2, securityModel, "Identifies the SNMP version."),
    securityLevel: notAccessible(3, securityLevel, "A request below this level is refused."),
    contextMatch: readOnly(4, enumeration({ exact: 1, prefix: 2 }), "Always exact."),
    readViewName: readOnly(5, nameOrNone, "What the group may read."),
    writeViewName: readOnly(6, nameOrNone, "What it may set."),
    notifyViewName: readOnly(7, nameOrNone, "What may be sent in a user's name."),
    ...lastColumns(8),
  },
});

export const vacmLock = scalars("vacmView", `${ROOT}.5`, {
  spinLock: readWrite(1, testAndIncr, "A lock for managers. It guards nothing here."),
});

export const vacmFamily = table("vacmViewTreeFamily", `${ROOT}.5.2`, {
  description: "The subtrees of each view, with the secret objects that it leaves out. The longest match decides.",
  index: ["viewName", "subtree"],
  columns: {
    viewName: notAccessible(1, name, "The view."),
    subtree: notAccessible(2, objectIdentifier, "The OIDs that this row is about."),
    mask: readOnly(3, sized(octetString, 0, 16), "Empty: there are no wildcards."),
    type: readOnly(4, enumeration({ included: 1, excluded: 2 }), "Whether they are in the view."),
    ...lastColumns(5),
  },
});

export const vacmMib: MibModule = {
  name: "SNMP-VIEW-BASED-ACM-MIB",
  identity: "snmpVacmMIB",
  description: "Who may read and set what (RFC 3415).",
  leftOut: "Changing users and views, which come from the [config file](security.md).",
  nodes: { snmpVacmMIB: "1.3.6.1.6.3.16", vacmMIBObjects: ROOT, vacmMIBViews: `${ROOT}.5` },
  groups: [vacmContext, vacmGroup, vacmAccess, vacmLock, vacmFamily],
};
