// What a template asks of the IP packets on a link, and of the Ethernet beneath it.
import { formatMac } from "../../codec/ethernet.ts";
import { formatIPv4 } from "../../codec/ip-address.ts";
import { Protocol } from "../../codec/ppp.ts";
import { type Attribute, atMost, equalTo } from "../ppp/checks.ts";
import { Fact, type FactKey } from "../ppp/conduct.ts";
import { type Expectation, expectation } from "../ppp/intent.ts";
import { Evidence } from "../ppp/link.ts";
import { numberOf, octetsOf } from "../ppp/octets.ts";
import { NO_SESSION, Tally } from "../ppp/worker/ppp-spec.ts";
import { conducting, type Rule, rule } from "./rules.ts";
import type { Template } from "./template-rules.ts";

/** The payload of a fragment is a multiple of eight octets, so a full one may be this much below the MTU. */
const FRAGMENT_MARGIN = 7;

const onOrOff = (isOn: number): string => (isOn ? "on" : "off");

function largest(attribute: Attribute, fact: Fact, most: number, margin = 0): Expectation | false {
  return most > 0 && conducting(attribute, `at most ${most}`, (conduct) => atMost(most, conduct.last(fact), margin));
}

function switched(attribute: Attribute, key: keyof Template, fact: FactKey): Rule {
  return rule(key, "data", (template) => {
    const intended = Number(template[key] === "true");
    return conducting(attribute, onOrOff(intended), (conduct) => equalTo(intended, conduct.current(fact), onOrOff));
  });
}

/** An access list may let through what fails the check, and the probe has none of those. */
export function checksReversePath({ ifIpv4VerifyUniRpf, ifIpv4VerifyUniRpfAcl }: Template): boolean {
  return ifIpv4VerifyUniRpf !== "disabled" && ifIpv4VerifyUniRpfAcl.length === 0;
}

function reversePath({ ifIpv4VerifyUniRpf: mode }: Template): Expectation {
  return expectation("reversePath", mode, ({ remote: { conduct } }) => {
    const foreign = mode === "strict" ? conduct?.current(Fact.ForeignSource) : undefined;
    const source = foreign ?? conduct?.current(Fact.UnroutableSource);
    return source === undefined ? undefined : { observed: `forwarded from ${formatIPv4(source)}`, agrees: false };
  });
}

function pppoe({ ethernetPppoeEnable }: Template): Expectation {
  const intended = Number(ethernetPppoeEnable === "true");
  return expectation("pppoe", onOrOff(intended), ({ local, session }) => {
    const isOn = local.conduct?.last(Fact.OffersPppoe) || (session !== NO_SESSION && local.sent(Tally.Frames) > 0);
    return isOn ? equalTo(intended, 1, onOrOff) : undefined;
  });
}

function concentratorAddress({ ethernetMacAddr }: Template): Expectation | false {
  const intended = numberOf(ethernetMacAddr);
  if (intended === 0) return false;
  return expectation("concentratorAddress", formatMac(ethernetMacAddr), ({ concentrator, client, evidence }) => {
    if (concentrator === 0 || (evidence === Evidence.Guess && client === intended)) return undefined;
    return equalTo(intended, concentrator, (address) => formatMac(octetsOf(address, 6)));
  });
}

export const TRAFFIC_RULES: readonly Rule[] = [
  rule("ifIpv4Mtu", "data", ({ ifIpv4Mtu }) => largest("ipv4Mtu", Fact.Ipv4Size, ifIpv4Mtu, FRAGMENT_MARGIN)),
  rule("ifIpv4TcpMssAdjust", "data", (template) => largest("ipv4Mss", Fact.Ipv4Mss, template.ifIpv4TcpMssAdjust)),
  rule("ifIpv6TcpMssAdjust", "data", (template) => largest("ipv6Mss", Fact.Ipv6Mss, template.ifIpv6TcpMssAdjust)),
  rule("ifIpv4VerifyUniRpf", "data", (template) => checksReversePath(template) && reversePath(template)),
  switched("ipv4Unreachables", "commonIpv4Unreachables", Fact.Ipv4Unreachable),
  switched("ipv6Unreachables", "commonIpv6Unreachables", Fact.Ipv6Unreachable),
  switched("ipv6", "ifIpv6Enable", `${Fact.Speaks} ${Protocol.IPv6}`),
  switched("cdp", "ifCdpEnable", `${Fact.Speaks} ${Protocol.Cdp}`),
  rule("ethernetPppoeEnable", "conduct", pppoe),
  rule("ethernetMacAddr", "state", concentratorAddress),
];
