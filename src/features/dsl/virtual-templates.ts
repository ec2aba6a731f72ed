// The rules of a virtual template's settings, and what they ask of a link.

import { formatIPv4 } from "../../codec/ip-address.ts";
import type { AuthProtocol } from "../../codec/ppp.ts";
import type { RowChange } from "../../snmp/control/behaviour.ts";
import type { RowValues } from "../../snmp/control/control-table.ts";
import { EMPTY } from "../../snmp/smi/conventions.ts";
import type { Secret } from "../ppp/end.ts";
import type { Differs } from "../ppp/findings.ts";
import { auditOrderedAuthentication, checkable } from "../ppp/intent.ts";
import type { Link } from "../ppp/link.ts";
import { numberOf } from "../ppp/octets.ts";
import { virtualTemplate } from "./dsl-mib.ts";
import type { Pools } from "./pools.ts";

export type VirtualTemplate = RowValues<typeof virtualTemplate>;
type Settings = Partial<VirtualTemplate>;

/** In the order that settles a tie. */
const METHODS = [
  ["pppAuthChap", "chap"],
  ["pppAuthMSChap", "msChap"],
  ["pppAuthPap", "pap"],
] as const;

function methodsInOrder(values: Settings): (typeof METHODS)[number][] {
  return METHODS.filter(([key]) => values[key]).sort(([a], [b]) => (values[a] ?? 0) - (values[b] ?? 0));
}

/**
 * Clearing the PAP user name or password clears both. The MIB would also copy a password into an empty name; the probe
 * does not, since anyone could read it there.
 */
function papPair({ values, written }: RowChange<typeof virtualTemplate>): Settings {
  const { pppPapUserName: name = EMPTY, pppPapPassword: password = EMPTY } = values;
  const isCleared =
    (written.has("pppPapUserName") && !name.length) || (written.has("pppPapPassword") && !password.length);
  if (isCleared) return { pppPapUserName: EMPTY, pppPapPassword: EMPTY };
  return { pppPapUserName: name, pppPapPassword: password.length ? password : name };
}

/** Numbers the methods from 1, and forgets the parameters of the address methods that are not in use. */
export function settleTemplate(change: RowChange<typeof virtualTemplate>): Settings {
  const { values } = change;
  const { ipAddress, ipAddressMask } = virtualTemplate.own;
  return {
    ...Object.fromEntries(methodsInOrder(values).map(([key], index) => [key, index + 1])),
    ...papPair(change),
    ...(values.ipAddressMethod !== "ipAddress" && {
      ipAddress: ipAddress.default,
      ipAddressMask: ipAddressMask.default,
    }),
    ...(values.ipAddressMethod !== "interfaceIp" && { ipIfIndex: 0 }),
    ...(values.peerIpAddressMethod !== "ipAddressPool" && { peerIpAddrPool: EMPTY }),
  };
}

export function auditByTemplate(link: Link, template: VirtualTemplate, pools: Pools, differs: Differs): void {
  // A template cannot prefer one version of MS-CHAP to the other.
  const msChap: AuthProtocol[] =
    link.local.asked?.authentication === "msChapV2" ? ["msChapV2", "msChap"] : ["msChap", "msChapV2"];
  const permitted = methodsInOrder(template).flatMap(([, protocol]) => (protocol === "msChap" ? msChap : [protocol]));
  if (permitted.length > 0) auditOrderedAuthentication(link, permitted, differs);
  if (template.peerIpAddressMethod === "ipAddressPool") pools.audit(link, [template.peerIpAddrPool], differs);
  const intended = numberOf(template.ipAddress);
  const { address } = link.local;
  if (intended && address && address !== intended) differs("localAddress", formatIPv4(intended), formatIPv4(address));
}

/** The secrets with which the concentrator authenticates itself. */
export function secretsIn(template: VirtualTemplate): Secret[] {
  return [
    ...checkable("chap", template.pppChapHost, template.pppChapPassword, template.pppChapEncrypType === "true"),
    ...checkable("pap", template.pppPapUserName, template.pppPapPassword, template.pppPapEncrypType === "true"),
  ];
}
