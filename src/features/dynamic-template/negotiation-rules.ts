// What a template asks of LCP and of authentication.
import type { AuthProtocol } from "../../codec/ppp.ts";
import { type Attribute, atMost, equalTo, every, inSeconds, isAbout, type Seen } from "../ppp/checks.ts";
import { Fact } from "../ppp/conduct.ts";
import type { End, Secret } from "../ppp/end.ts";
import { authenticationBy, isIncomingCall, localName, localSecret, refusing, waiting } from "../ppp/expectations.ts";
import { checkable, type Expectation, expectation } from "../ppp/intent.ts";
import type { Link } from "../ppp/link.ts";
import { NEGOTIATED } from "../ppp/retries.ts";
import { conducting, type Rule, rule } from "./rules.ts";
import type { Template } from "./template-rules.ts";

/** Each protocol with its options, and the concentrator's name and secret. */
const METHODS = [
  ["chap", "pppChapOpts", "pppChapHostname", "pppChapPassword"],
  ["msChap", "pppMsChapV1Opts", "pppMsChapV1Hostname", "pppMsChapV1Password"],
  ["msChapV2", "pppMsChapV2Opts", "pppMsChapV2Hostname", "pppMsChapV2Password"],
  ["pap", "pppPapOpts", "pppPapUsername", "pppPapPassword"],
  ["eap", "pppEapOpts", "pppEapIdentity", "pppEapPassword"],
] as const;

function secretFor(template: Template, [protocol, options, name, password]: (typeof METHODS)[number]): Secret[] {
  return checkable(protocol, template[name], template[password], template[options].includes("encrypted"));
}

/** The secrets with which the concentrator authenticates itself. */
export function secretsIn(template: Template): Secret[] {
  return METHODS.flatMap((method) => secretFor(template, method));
}

function authentication({ pppAuthentication: options }: Template): Expectation {
  const protocols: AuthProtocol[] = METHODS.map(([protocol]) => protocol).filter((each) => options.includes(each));
  const expected = authenticationBy(
    protocols.length === 0 || options.includes("optional") ? [...protocols, "none"] : protocols,
  );
  if (!options.includes("callin")) return expected;
  const isExcused = (link: Link): boolean => link.authentication === "none" && !isIncomingCall(link);
  return { ...expected, observe: (link) => (isExcused(link) ? undefined : expected.observe(link)) };
}

function mtuOf({ local, remote }: Link, mtu: number): Seen | undefined {
  if (!local.agreed) return undefined;
  if (local.mru === mtu && remote.mru < mtu)
    return { observed: `the subscriber's MRU is ${remote.mru}`, agrees: false };
  return equalTo(mtu, local.mru, (mru) => `the concentrator's MRU is ${mru}`);
}

/** A limit on the packets in a row of any one protocol. */
function limit(
  attribute: Attribute,
  most: number,
  fact: Fact,
  sendersOn = (link: Link): readonly End[] => [link.local],
) {
  return expectation(attribute, `at most ${most}`, (link) => {
    const counts = sendersOn(link).flatMap(({ conduct }) =>
      NEGOTIATED.map((each) => conduct?.last(`${fact} ${each}`) ?? 0),
    );
    return atMost(most, Math.max(...counts));
  });
}

/** A challenge may be repeated sooner than its timeout, which then does not show. */
function authenticationTimeout({ pppTimeoutAuthentication: seconds }: Template): Expectation {
  return conducting("authenticationTimeout", `${seconds} s`, (conduct) => {
    const gap = conduct.last(Fact.ChallengeInterval) ?? 0;
    const agrees = isAbout(gap, 1000 * seconds);
    return agrees || gap > 1000 * seconds ? { observed: inSeconds(gap), agrees } : undefined;
  });
}

/** An end that detects a loop gives up within its keepalive retries. */
function loopback({ pppLoopbackIgnore, commonKeepaliveRetries: retries }: Template): Expectation {
  const intended = pppLoopbackIgnore === "true" ? "ignored" : "detected";
  return conducting("loopback", intended, (conduct) => {
    if ((conduct.last(Fact.LoopedEchoes) ?? 0) > retries + 1) return equalTo(intended, "ignored");
    return conduct.last(Fact.LeftLoop) ? equalTo(intended, "detected") : undefined;
  });
}

// biome-ignore format: a rule a line
export const NEGOTIATION_RULES: readonly Rule[] = [
  rule("pppAuthentication", "state", authentication),
  rule("ifMtu", "state", ({ ifMtu }) => ifMtu > 0 && expectation("mtu", ifMtu, (link) => mtuOf(link, ifMtu))),
  rule("commonKeepaliveInt", "state", ({ commonKeepaliveInt: seconds }) => expectation("keepalive", `every ${seconds} s`, ({ local }) => every(seconds, local.echoInterval, 500))),
  rule("pppMaxConfigure", "conduct", ({ pppMaxConfigure }) => limit("maxConfigure", pppMaxConfigure, Fact.ConfigureRequests)),
  rule("pppMaxTerminate", "conduct", ({ pppMaxTerminate }) => limit("maxTerminate", pppMaxTerminate, Fact.TerminateRequests)),
  // The MIB limits the Naks that the concentrator receives, and RFC 1661 those that it sends.
  rule("pppMaxFailure", "conduct", ({ pppMaxFailure }) => limit("maxFailure", pppMaxFailure, Fact.Naks, ({ ends }) => ends)),
  rule("pppMaxBadAuth", "conduct", ({ pppMaxBadAuth: most }) => most > 0 && conducting("maxBadAuth", `at most ${most}`, (conduct) => atMost(most, conduct.last(Fact.Refusals)))),
  rule("pppTimeoutRetry", "conduct", ({ pppTimeoutRetry: seconds }) => conducting("retryTimeout", `every ${seconds} s`, (conduct) => every(seconds, conduct.last(Fact.RetryInterval)))),
  rule("pppTimeoutAuthentication", "conduct", authenticationTimeout),
  rule("pppLoopbackIgnore", "conduct", loopback),
  ...METHODS.flatMap((method) => {
    const [protocol, options, name, password] = method;
    return [
      rule(options, "conduct", ({ [options]: set }) => set.includes("refuse") ? refusing(protocol, set.includes("callin")) : set.includes("wait") && waiting(protocol)),
      rule(name, "state", (template) => template[name].length > 0 && localName(protocol, template[name])),
      rule(password, "state", (template) => secretFor(template, method).map(localSecret)),
    ];
  }),
];
