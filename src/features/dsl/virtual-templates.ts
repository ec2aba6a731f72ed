// The rules of a virtual template's settings, and what they ask of a link.

import { formatIPv4 } from "../../codec/ip-address.ts";
import type { AuthProtocol } from "../../codec/ppp.ts";
import type { RowChange } from "../../snmp/control/behaviour.ts";
import type { RowValues } from "../../snmp/control/control-table.ts";
import { EMPTY } from "../../snmp/smi/conventions.ts";
import type { Secret } from "../ppp/end.ts";
import { addressOf, localName, localSecret, orderedAuthenticationBy, refusing, waiting } from "../ppp/expectations.ts";
import { checkable, type Expectation, expectation } from "../ppp/intent.ts";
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

/** Waiting is the default, so it is intent only for a concentrator that is set up to authenticate itself with CHAP. */
export function chapConduct({
  pppChapRefuse,
  pppChapWaitPeer,
  pppChapHost,
  pppChapPassword,
}: VirtualTemplate): Expectation | false {
  if (pppChapRefuse !== "no") return refusing("chap", pppChapRefuse === "refuseCallinOnly");
  return pppChapWaitPeer === "true" && pppChapHost.length + pppChapPassword.length > 0 && waiting("chap");
}

export function expectationsIn(template: VirtualTemplate, link: Link, pools: Pools): Expectation[] {
  // A template cannot prefer one version of MS-CHAP to the other.
  const msChap: AuthProtocol[] =
    link.local.asked?.authentication === "msChapV2" ? ["msChapV2", "msChap"] : ["msChap", "msChapV2"];
  const permitted = methodsInOrder(template).flatMap(([, protocol]) => (protocol === "msChap" ? msChap : [protocol]));
  const { peerIpAddrPool, pppChapHost, pppPapUserName } = template;
  const own = numberOf(template.ipAddress);
  return [
    permitted.length > 0 && orderedAuthenticationBy(permitted),
    peerIpAddrPool.length > 0 && pools.expectation([peerIpAddrPool]),
    own !== 0 &&
      expectation("localAddress", formatIPv4(own), (each) => addressOf(each, each.local, (address) => address === own)),
    pppChapHost.length > 0 && localName("chap", pppChapHost),
    pppPapUserName.length > 0 && localName("pap", pppPapUserName),
    chapConduct(template),
    secretsIn(template).map(localSecret),
  ].flatMap((each) => each || []);
}

/** The secrets with which the concentrator authenticates itself. */
export function secretsIn(template: VirtualTemplate): Secret[] {
  return [
    ...checkable("chap", template.pppChapHost, template.pppChapPassword, template.pppChapEncrypType === "true"),
    ...checkable("pap", template.pppPapUserName, template.pppPapPassword, template.pppPapEncrypType === "true"),
  ];
}
