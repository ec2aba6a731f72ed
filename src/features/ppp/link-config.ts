// pppLinkConfigTable and pppLqrConfigTable: what the concentrator should ask for.
import { ALL_ESCAPED, DEFAULT_FCS_SIZE, DEFAULT_MRU, formatAccMap, type LcpOptions } from "../../codec/ppp.ts";
import type { ObjectTree } from "../../snmp/tree/object-tree.ts";
import { serveTable, type Writable } from "../../snmp/tree/serve.ts";
import { type Attribute, equalTo, type Seen } from "./checks.ts";
import { type Expectation, expectation, NO_EXPECTATIONS } from "./intent.ts";
import { linkConfig, lqrConfig } from "./lcp-mib.ts";
import type { Link } from "./link.ts";
import { numberOf, octetsOf } from "./octets.ts";
import type { Ppp } from "./ppp.ts";

interface Config {
  mru: number;
  receiveMap: Uint8Array;
  transmitMap: Uint8Array;
  magic: "true" | "false";
  fcsSize: number;
  period: number;
  reports: "enabled" | "disabled";
}

const DEFAULTS: Readonly<Config> = {
  mru: DEFAULT_MRU,
  receiveMap: octetsOf(ALL_ESCAPED, 4),
  transmitMap: octetsOf(ALL_ESCAPED, 4),
  magic: "false",
  fcsSize: DEFAULT_FCS_SIZE,
  period: 0,
  reports: "enabled",
};

const reportsEvery = (period: number | undefined): string => (period === undefined ? "none" : `period ${period}`);

/** About the concentrator's first request. */
function asking(attribute: Attribute, intended: string | number, judge: (asked: LcpOptions) => Seen | undefined) {
  return expectation(attribute, intended, ({ local: { asked } }) => asked && judge(asked));
}

/** A period that is set asks for reports, unless they are disabled. Without one, any period will do. */
function qualityReports({ period, reports }: Partial<Config>): Expectation {
  const isAny = reports !== "disabled" && period === undefined;
  const intended = isAny ? "any period" : reportsEvery(reports === "disabled" ? undefined : period);
  return asking("qualityReports", intended, ({ lqrPeriod }) => {
    const observed = reportsEvery(lqrPeriod);
    return { observed, agrees: isAny ? lqrPeriod !== undefined : observed === intended };
  });
}

/** A map in use is the union of both ends' needs, so it may have more bits than these. */
function escaping(attribute: Attribute, map: Uint8Array, receiver: "local" | "remote"): Expectation {
  return expectation(attribute, formatAccMap(numberOf(map)), (link) => {
    const { agreed, accMap } = link[receiver];
    return agreed && { observed: formatAccMap(accMap), agrees: (numberOf(map) & ~accMap) === 0 };
  });
}

function expectationsIn(config: Partial<Config>): Expectation[] {
  const { mru, magic, fcsSize, period, reports, receiveMap, transmitMap } = config;
  return [
    mru !== undefined &&
      asking("mru", mru || "none", (asked) => ({
        observed: asked.mru ?? "none",
        agrees: (mru || DEFAULT_MRU) === (asked.mru ?? DEFAULT_MRU),
      })),
    magic && asking("magicNumber", magic, (asked) => equalTo<string>(magic, String(asked.magic !== undefined))),
    fcsSize !== undefined && asking("fcsSize", fcsSize, (asked) => equalTo(fcsSize, asked.fcsSize ?? DEFAULT_FCS_SIZE)),
    (reports || period !== undefined) && qualityReports(config),
    receiveMap && escaping("receiveAccMap", receiveMap, "local"),
    transmitMap && escaping("transmitAccMap", transmitMap, "remote"),
  ].flatMap((each) => each || []);
}

export function serveLinkConfig(tree: ObjectTree, ppp: Ppp): void {
  const configs = new WeakMap<Link, Partial<Config>>();
  const setting = <Key extends keyof Config>(key: Key): Writable<Link, Config[Key]> => ({
    get: (link) => configs.get(link)?.[key] ?? DEFAULTS[key],
    set(link, value) {
      configs.set(link, { ...configs.get(link), [key]: value });
      return ppp.auditSoon(link.ifIndex);
    },
  });
  serveTable(tree, linkConfig, ppp.links, {
    initialMRU: setting("mru"),
    receiveACCMap: setting("receiveMap"),
    transmitACCMap: setting("transmitMap"),
    magicNumber: setting("magic"),
    fcsSize: setting("fcsSize"),
  });
  serveTable(tree, lqrConfig, ppp.links, { period: setting("period"), status: setting("reports") });
  for (const table of [linkConfig, lqrConfig]) ppp.lines.declareOnSet(table);
  ppp.intents.push({
    expectationsOf(link) {
      const config = configs.get(link);
      return config ? expectationsIn(config) : NO_EXPECTATIONS;
    },
  });
}
