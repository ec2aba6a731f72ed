// What a template asks of IPCP (RFC 1332, and RFC 1877 for the name servers).
import { formatIPv4 } from "../../codec/ip-address.ts";
import { IpcpOption } from "../../codec/ppp.ts";
import { type Attribute, equalTo } from "../ppp/checks.ts";
import { Fact } from "../ppp/conduct.ts";
import { addressOf } from "../ppp/expectations.ts";
import { type Expectation, expectation } from "../ppp/intent.ts";
import type { Link } from "../ppp/link.ts";
import { numberOf } from "../ppp/octets.ts";
import { conducting, never, type Rule, rule } from "./rules.ts";
import type { Template } from "./template-rules.ts";

/** What the subscriber can be given: the attribute, the IPCP option, the template's value, and its policy. */
const VALUES = [
  ["primaryDns", IpcpOption.PrimaryDns, "pppIpcpDnsPrimary", "pppIpcpDnsOption"],
  ["secondaryDns", IpcpOption.SecondaryDns, "pppIpcpDnsSecondary", "pppIpcpDnsOption"],
  ["primaryWins", IpcpOption.PrimaryWins, "pppIpcpWinsPrimary", "pppIpcpWinsOption"],
  ["secondaryWins", IpcpOption.SecondaryWins, "pppIpcpWinsSecondary", "pppIpcpWinsOption"],
  ["mask", IpcpOption.Mask, "pppIpcpMask", "pppIpcpMaskOption"],
] as const;

const POLICIES = [
  ["dnsOption", "pppIpcpDnsOption", [IpcpOption.PrimaryDns, IpcpOption.SecondaryDns]],
  ["winsOption", "pppIpcpWinsOption", [IpcpOption.PrimaryWins, IpcpOption.SecondaryWins]],
  ["maskOption", "pppIpcpMaskOption", [IpcpOption.Mask]],
] as const;

const addressOrNone = (address: number): string => (address ? formatIPv4(address) : "none");

/** 0 if the option was rejected. Every link keeps its DNS servers. */
function givenOn({ local, remote }: Link, type: IpcpOption): number | undefined {
  const kept =
    type === IpcpOption.PrimaryDns ? remote.primaryDns : type === IpcpOption.SecondaryDns && remote.secondaryDns;
  return local.conduct?.last(`${Fact.Gave} ${type}`) ?? (kept || undefined);
}

function valueRules([attribute, type, key, policy]: (typeof VALUES)[number]): Rule[] {
  const offering = (template: Template): Expectation | false => {
    const intended = numberOf(template[key]);
    if (template[policy] === "reject") return false;
    return expectation(attribute, addressOrNone(intended), (link) => {
      // A concentrator that accepts the subscriber's own value shows its own only in a Nak.
      const given =
        template[policy] === "accept" ? link.local.conduct?.last(`${Fact.Offered} ${type}`) : givenOn(link, type);
      return equalTo(intended, given, addressOrNone);
    });
  };
  const rejecting = expectation(attribute, "none", (link) => equalTo(0, givenOn(link, type), addressOrNone));
  return [
    rule(key, attribute.endsWith("Dns") ? "state" : "conduct", offering),
    rule(policy, "conduct", (template) => template[policy] === "reject" && rejecting),
  ];
}

function accepting(attribute: Attribute, types: readonly IpcpOption[]): Expectation {
  return conducting(attribute, "accept", (conduct) => {
    const answers = types.flatMap((type) => conduct.last(`${Fact.Overruled} ${type}`) ?? []);
    return answers.length > 0 ? never(Math.max(...answers), "turned the subscriber's down", "accepted") : undefined;
  });
}

function requesting(attribute: Attribute, type: IpcpOption): Expectation {
  return conducting(attribute, "request", (conduct) =>
    equalTo(1, conduct.last(`${Fact.Requested} ${type}`), (has) => (has ? "requested" : "not requested")),
  );
}

const ADDRESS_OPTIONS: Readonly<Record<Template["pppIpcpAddrOption"], Expectation | false>> = {
  other: false,
  accept: accepting("addressOption", [IpcpOption.Address]),
  required: conducting("addressOption", "required", (conduct) =>
    never(conduct.last(Fact.KeptWithoutAddress), "up without an address", "has an address"),
  ),
  unique: conducting("addressOption", "unique", (conduct) =>
    never(conduct.last(Fact.KeptDuplicate), "up with another link's address", "no other link has it"),
  ),
};

function staticAddress({ pppPeerDefIpAddrSrc, pppPeerDefIpAddr }: Template): Expectation | false {
  const fixed = numberOf(pppPeerDefIpAddr);
  if (pppPeerDefIpAddrSrc !== "static" || fixed === 0) return false;
  return expectation("address", formatIPv4(fixed), (link) =>
    addressOf(link, link.remote, (address) => address === fixed),
  );
}

export const IPCP_RULES: readonly Rule[] = [
  ...VALUES.flatMap(valueRules),
  ...POLICIES.map(([attribute, key, types]) =>
    rule(key, "conduct", ({ [key]: policy }) =>
      policy === "accept" ? accepting(attribute, types) : policy === "request" && requesting(attribute, types[0]),
    ),
  ),
  rule("pppIpcpAddrOption", "conduct", ({ pppIpcpAddrOption }) => ADDRESS_OPTIONS[pppIpcpAddrOption]),
  rule("pppPeerDefIpAddr", "state", staticAddress),
];
