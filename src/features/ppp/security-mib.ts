import type { AuthProtocol } from "../../codec/ppp.ts";
import { controlTable } from "../../snmp/control/control-table.ts";
import type { RowLifecycle } from "../../snmp/control/row-lifecycle.ts";
import { defaultRow } from "../../snmp/control/saved-rows.ts";
import { type MibModule, readCreate, readOnly } from "../../snmp/smi/declaration.ts";
import {
  enumeration,
  notNegative,
  objectIdentifier,
  restricted,
  type Syntax,
  sized,
  textString,
} from "../../snmp/smi/syntax.ts";
import { ErrorStatus, Refusal } from "../../snmp/wire/error-status.ts";
import { formatOid, type Oid, oid } from "../../snmp/wire/oid.ts";
import { PPP } from "./lcp-mib.ts";
import { PPP_NODES } from "./private-mib.ts";

const NODES = {
  pppSecurity: `${PPP}.2`,
  pppSecurityProtocols: `${PPP}.2.1`,
  pppSecurityPapProtocol: `${PPP}.2.1.1`,
  pppSecurityChapMD5Protocol: `${PPP}.2.1.2`,
};

const PROTOCOLS = new Map<string, AuthProtocol>([
  [NODES.pppSecurityPapProtocol, "pap"],
  [NODES.pppSecurityChapMD5Protocol, "chap"],
  [PPP_NODES.rmonProbePppMsChap, "msChap"],
  [PPP_NODES.rmonProbePppMsChapV2, "msChapV2"],
  [PPP_NODES.rmonProbePppEap, "eap"],
  ["0.0", "none"],
]);

export function protocolNamed(name: Oid): AuthProtocol {
  return PROTOCOLS.get(formatOid(name)) ?? "other";
}

function protocolAmong(isAllowed: (protocol: AuthProtocol) => boolean, rule: string): Syntax<Oid> {
  return restricted(objectIdentifier, (name) => isAllowed(protocolNamed(name)), rule);
}

/** Setting any column makes the row. It is valid once it has all its values, and invalid(1) removes it. */
const validity: RowLifecycle<"invalid" | "valid"> = {
  syntax: enumeration({ invalid: 1, valid: 2 }),
  statusOf: (isActive) => (isActive ? "valid" : "invalid"),
  stateAfter(_, requested, isComplete) {
    if (requested.size > 1) throw new Refusal(ErrorStatus.InconsistentValue, "the request gives the row two statuses");
    return requested.has("invalid") ? "absent" : isComplete ? "active" : "inactive";
  },
  stateWithoutStatus: (_, isComplete) => (isComplete ? "active" : "inactive"),
};

const declaredConfig = controlTable("pppSecurityConfig", `${PPP}.2.2`, {
  description: "The protocols with which a subscriber may authenticate itself.",
  index: ["link", "preference"],
  status: { id: 4, lifecycle: validity },
  columns: {
    link: readCreate(1, notNegative, "The link's ifIndex; 0 for all links that have no rows of their own."),
    preference: readCreate(2, notNegative, "The concentrator should ask for the protocol with the lowest one first."),
    protocol: readCreate(
      3,
      protocolAmong(
        (protocol) => protocol !== "other",
        "name an authentication protocol, such as pppSecurityPapProtocol",
      ),
      "The protocol, or 0.0 to permit none at all.",
    ),
  },
});

/** RFC 1472 makes the index columns writable. They can only repeat the index, so they are no settings to be saved. */
export const securityConfig: typeof declaredConfig = {
  ...declaredConfig,
  settings: new Map(
    [...declaredConfig.settings].filter(([, key]) => !declaredConfig.index.some((part) => part === key)),
  ),
};

export const securitySecrets = controlTable("pppSecuritySecrets", `${PPP}.2.3`, {
  description: "The secrets against which the probe checks passwords and responses.",
  index: ["link", "idIndex"],
  status: { id: 7, lifecycle: validity },
  columns: {
    link: readOnly(1, notNegative, "The link's ifIndex, or 0 for all links."),
    idIndex: readOnly(2, notNegative, "Tells the secrets of one link apart."),
    direction: readCreate(
      3,
      enumeration({ localToRemote: 1, remoteToLocal: 2 }),
      "Whether the concentrator proves who it is with this secret, or the subscriber.",
      { default: "remoteToLocal" },
    ),
    protocol: readCreate(
      4,
      protocolAmong(
        (protocol) => protocol !== "none" && protocol !== "other",
        "name an authentication protocol, such as pppSecurityChapMD5Protocol",
      ),
      "The protocol that it is for.",
    ),
    identity: readCreate(5, sized(textString, 0, 255), "The user name."),
    secret: readCreate(6, sized(textString, 0, 255), "It reads back empty.", { secret: "password" }),
  },
});

/** The demo's subscribers are all to use CHAP. */
export const DEMO_INTENT = [defaultRow(securityConfig, [0, 1], { protocol: oid(NODES.pppSecurityChapMD5Protocol) })];

export const securityMib: MibModule = {
  name: "PPP-SEC-MIB",
  identity: "pppSecurity",
  description: "How PPP links should authenticate (RFC 1472).",
  nodes: NODES,
  groups: [securityConfig, securitySecrets],
};
