// What a template asks of the concentrator's router advertisements (RFC 4861).
import { formatIp } from "../../codec/ip-address.ts";
import type { AdvertisedPrefix, Advertisement } from "../../codec/router-advertisement.ts";
import { type Advertisements, TELLING_GAPS } from "../ppp/advertisements.ts";
import { type Attribute, equalTo, inSeconds, type Seen } from "../ppp/checks.ts";
import { type Expectation, expectation } from "../ppp/intent.ts";
import type { Link } from "../ppp/link.ts";
import { type Rule, rule } from "./rules.ts";
import type { Template } from "./template-rules.ts";

type Observe = (latest: Advertisement, all: Advertisements, link: Link) => Seen | undefined;

/** An interval may be this much outside its range, for the timer's jitter. */
const JITTER = 0.1;
const seconds = (value: number): string => `${value} s`;
const milliseconds = (value: number): string => `${value} ms`;

function advertising(attribute: Attribute, intended: string, observe: Observe): Expectation {
  return expectation(attribute, intended, (link) => {
    const all = link.local.conduct?.advertisements;
    return all?.latest && observe(all.latest, all, link);
  });
}

/** The bits after the prefix are ignored. */
function formatPrefix({ address, length }: Pick<AdvertisedPrefix, "address" | "length">): string {
  const network = address.map((octet, i) => octet & (0xff00 >> Math.min(Math.max(length - 8 * i, 0), 8)));
  return `${formatIp(network)}/${length}`;
}

function prefixIn({ ifIpv6NdPrefix: address, ifIpv6NdPrefixLength: length }: Template): string | undefined {
  return length > 0 ? formatPrefix({ address, length }) : undefined;
}

/** Those that the template's lifetimes and flags are for: its own prefix, or all if it has none. */
function prefixesFor(template: Template, { prefixes }: Advertisements): readonly AdvertisedPrefix[] {
  const own = prefixIn(template);
  return own ? prefixes.filter((each) => formatPrefix(each) === own) : prefixes;
}

function prefix(template: Template): Expectation | false {
  const own = prefixIn(template);
  if (!own || template.ifIpv6NdOpts.includes("raSuppress")) return false;
  const isWanted = template.ifIpv6NdOpts.includes("advertise");
  return advertising("raPrefix", isWanted ? own : `not ${own}`, (_, all) => {
    const isThere = prefixesFor(template, all).length > 0;
    const others = all.prefixes.map(formatPrefix).join(", ");
    const isReplaced = others !== "" && !template.ifIpv6NdOpts.includes("framedIpv6Prefix");
    // One advertisement may leave options out (section 6.2.3).
    if (!isThere && !isReplaced && all.count < 2) return undefined;
    return { observed: isThere ? own : others || "none", agrees: isThere === isWanted };
  });
}

function lifetime(
  attribute: Attribute,
  template: Template,
  intended: number,
  key: "validLifetime" | "preferredLifetime",
) {
  return advertising(attribute, seconds(intended), (_, all) => {
    const values = prefixesFor(template, all).map((each) => each[key]);
    return equalTo(intended, values.find((each) => each !== intended) ?? values.at(0), seconds);
  });
}

/** Each option, and whether the advertisements have it; undefined if they do not say. */
// biome-ignore format: an option a line
const OPTIONS: readonly [string, (latest: Advertisement, prefix: AdvertisedPrefix | undefined) => boolean | undefined][] = [
  ["onlink", (_, first) => first?.isOnLink],
  ["autoConfig", (_, first) => first?.isAutonomous],
  ["advertisementInterval", ({ maxInterval }) => maxInterval !== undefined],
  ["managedConfigFlag", ({ isManaged }) => isManaged],
  ["otherConfigFlag", ({ hasOtherConfig }) => hasOtherConfig],
];

/** A router that suppresses advertisements may still answer solicitations, and one solicitation may have been missed. */
const SUPPRESSED = advertising("raOptions", "raSuppress", (_, all, { remote, connections }) =>
  all.unsolicited >= 2 && all.connection === connections && remote.conduct?.isHeard
    ? { observed: "advertises unasked", agrees: false }
    : undefined,
);

function options(template: Template): Expectation {
  const set = template.ifIpv6NdOpts;
  if (set.includes("raSuppress")) return SUPPRESSED;
  const listOf = (labels: readonly string[]): string => labels.join(", ") || "none";
  const intended = listOf(OPTIONS.map(([label]) => label).filter((label) => set.includes(label)));
  return advertising("raOptions", intended, (latest, all) => {
    const first = prefixesFor(template, all).at(0);
    const shown = OPTIONS.filter(([, has]) => has(latest, first) !== undefined);
    return {
      observed: listOf(shown.filter(([, has]) => has(latest, first)).map(([label]) => label)),
      agrees: shown.every(([label, has]) => has(latest, first) === set.includes(label)),
    };
  });
}

/** Confirmed by the last two gaps, and broken only by all of the last few. */
function judgeGaps({ gaps }: Advertisements, fits: (gap: number) => boolean): Seen | undefined {
  const agrees = gaps.length >= 2 && gaps.slice(-2).every(fits);
  const isBroken = gaps.length === TELLING_GAPS && !gaps.some(fits);
  return agrees || isBroken ? { observed: `after ${inSeconds(gaps[gaps.length - 1])}`, agrees } : undefined;
}

function intervalIn(template: Template, key: "ifIpv6NdRaIntervalMax" | "ifIpv6NdRaIntervalMin"): number {
  return template[key] * (template.ifIpv6NdRaIntervalUnits === "seconds" ? 1000 : 1);
}

function maxInterval(template: Template): Expectation | false {
  const most = intervalIn(template, "ifIpv6NdRaIntervalMax");
  const observe: Observe = (latest, all) => {
    if (latest.maxInterval !== undefined && latest.maxInterval > most * (1 + JITTER))
      return { observed: `announces ${inSeconds(latest.maxInterval)}`, agrees: false };
    return all.mayBeStarting ? undefined : judgeGaps(all, (gap) => gap <= most * (1 + JITTER));
  };
  return most > 0 && advertising("raMaxInterval", `at most ${inSeconds(most)}`, observe);
}

/** Solicitations shorten the gaps, so the subscriber's direction must be in the capture. */
function minInterval(template: Template): Expectation | false {
  const least = intervalIn(template, "ifIpv6NdRaIntervalMin");
  const observe: Observe = (_, all, { remote }) =>
    remote.conduct?.isHeard ? judgeGaps(all, (gap) => gap >= least * (1 - JITTER)) : undefined;
  return least > 0 && advertising("raMinInterval", `at least ${inSeconds(least)}`, observe);
}

/** A router that advertises 0 does not say what it uses itself. */
function timer(attribute: Attribute, intended: number, key: "reachableTime" | "retransmitInterval"): Expectation {
  return advertising(attribute, milliseconds(intended), (latest) =>
    latest[key] === 0 && intended !== 0 ? undefined : equalTo(intended, latest[key], milliseconds),
  );
}

// biome-ignore format: a rule a line
export const ADVERTISEMENT_RULES: readonly Rule[] = [
  rule("ifIpv6NdPrefix", "data", prefix),
  rule("ifIpv6NdValidLife", "data", (template) => lifetime("raValidLifetime", template, template.ifIpv6NdValidLife, "validLifetime")),
  rule("ifIpv6NdPreferredLife", "data", (template) => lifetime("raPreferredLifetime", template, template.ifIpv6NdPreferredLife, "preferredLifetime")),
  rule("ifIpv6NdOpts", "data", options),
  rule("ifIpv6NdRaLife", "data", ({ ifIpv6NdRaLife: life }) => advertising("raRouterLifetime", seconds(life), (latest, all) => latest.lifetime === 0 && life > 0 && all.mayBeLeaving ? undefined : equalTo(life, latest.lifetime, seconds))),
  // A router that is no default router has no preference (RFC 4191, section 2.2).
  rule("ifIpv6NdRouterPreference", "data", ({ ifIpv6NdRouterPreference: intended }) => advertising("raPreference", intended, (latest) => latest.lifetime > 0 ? equalTo(intended, latest.preference) : undefined)),
  rule("ifIpv6NdRaIntervalMax", "data", maxInterval),
  rule("ifIpv6NdRaIntervalMin", "data", minInterval),
  rule("ifIpv6NdReachableTime", "data", (template) => timer("raReachableTime", template.ifIpv6NdReachableTime, "reachableTime")),
  rule("ifIpv6NdNsInterval", "data", (template) => timer("raRetransmitInterval", template.ifIpv6NdNsInterval, "retransmitInterval")),
];
