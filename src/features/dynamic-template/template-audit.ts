// What a derived template asks of a link.

import { formatIPv4 } from "../../codec/ip-address.ts";
import type { AuthProtocol } from "../../codec/ppp.ts";
import type { Pools } from "../dsl/pools.ts";
import type { Secret } from "../ppp/end.ts";
import type { Differs } from "../ppp/findings.ts";
import { auditAuthentication, checkable } from "../ppp/intent.ts";
import type { Link } from "../ppp/link.ts";
import { numberOf } from "../ppp/octets.ts";
import type { Derived } from "./derivation.ts";
import type { Template } from "./template-rules.ts";

const PROTOCOLS: readonly AuthProtocol[] = ["chap", "msChap", "msChapV2", "pap", "eap"];

function permittedBy({ pppAuthentication: options }: Template): AuthProtocol[] {
  const protocols = PROTOCOLS.filter((protocol) => options.includes(protocol));
  return protocols.length === 0 || options.includes("optional") ? [...protocols, "none"] : protocols;
}

function auditMtu({ local, remote }: Link, mtu: number, differs: Differs): void {
  if (!local.agreed) return;
  if (local.mru !== mtu) differs("mtu", mtu, `the concentrator's MRU is ${local.mru}`);
  else if (remote.mru < mtu) differs("mtu", mtu, `the subscriber's MRU is ${remote.mru}`);
}

/** Timers drift, and routers add jitter, so an interval may be off by 20% plus half a second. */
function auditKeepalive({ local: { echoInterval } }: Link, seconds: number, differs: Differs): void {
  if (echoInterval === undefined || Math.abs(echoInterval - 1000 * seconds) <= 200 * seconds + 500) return;
  differs("keepalive", `every ${seconds} s`, `every ${Math.round(echoInterval / 1000)} s`);
}

function auditDns({ remote }: Link, template: Template, differs: Differs): void {
  for (const [attribute, bit, intended] of [
    ["primaryDns", "ipcpDnsPrimary", numberOf(template.pppIpcpDnsPrimary)],
    ["secondaryDns", "ipcpDnsSecondary", numberOf(template.pppIpcpDnsSecondary)],
  ] as const) {
    const given = remote[attribute];
    if (!given) continue;
    if (template.pppIpcpDnsOption === "reject") differs(attribute, "none", formatIPv4(given));
    else if (template.pppValid.includes(bit) && given !== intended)
      differs(attribute, formatIPv4(intended), formatIPv4(given));
  }
}

function auditAddress(link: Link, { template, pools: listed }: Derived, pools: Pools, differs: Differs): void {
  const { address } = link.remote;
  const fixed = numberOf(template.pppPeerDefIpAddr);
  if (template.pppPeerDefIpAddrSrc === "static") {
    if (address && fixed && address !== fixed) differs("address", formatIPv4(fixed), formatIPv4(address));
  } else if (template.pppPeerDefIpAddrSrc === "pool") {
    const names = [template.commonAddrPool, ...listed.map(({ name }) => name)].filter(({ length }) => length > 0);
    pools.audit(link, names, differs);
  }
}

/** An attribute that is not valid has its default in a derived template. */
export function auditByTemplate(link: Link, derived: Derived, pools: Pools, differs: Differs): void {
  const { template } = derived;
  if (template.pppValid.includes("authentication")) auditAuthentication(link, permittedBy(template), differs);
  if (template.ifMtu > 0) auditMtu(link, template.ifMtu, differs);
  if (template.commonValid.includes("keepalive")) auditKeepalive(link, template.commonKeepaliveInt, differs);
  auditDns(link, template, differs);
  auditAddress(link, derived, pools, differs);
}

/** The secrets with which the concentrator authenticates itself. */
export function secretsIn(template: Template): Secret[] {
  return [
    ...checkable(
      "chap",
      template.pppChapHostname,
      template.pppChapPassword,
      template.pppChapOpts.includes("encrypted"),
    ),
    ...checkable("pap", template.pppPapUsername, template.pppPapPassword, template.pppPapOpts.includes("encrypted")),
  ];
}
