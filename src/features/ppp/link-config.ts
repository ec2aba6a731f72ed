// pppLinkConfigTable and pppLqrConfigTable: what the concentrator should ask for.
import { ALL_ESCAPED, DEFAULT_FCS_SIZE, DEFAULT_MRU, formatAccMap } from "../../codec/ppp.ts";
import type { ObjectTree } from "../../snmp/tree/object-tree.ts";
import { serveTable, type Writable } from "../../snmp/tree/serve.ts";
import type { Differs } from "./findings.ts";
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

/** A period that is set asks for reports, unless they are disabled. Without one, any period will do. */
function auditReports(asked: number | undefined, { period, reports }: Partial<Config>, differs: Differs): void {
  if (reports === "disabled") {
    if (asked !== undefined) differs("qualityReports", "none", reportsEvery(asked));
  } else if (period !== undefined) {
    if (asked !== period) differs("qualityReports", reportsEvery(period), reportsEvery(asked));
  } else if (reports === "enabled" && asked === undefined) differs("qualityReports", "any period", "none");
}

function audit({ local, remote }: Link, config: Partial<Config>, differs: Differs): void {
  const { asked } = local;
  if (!asked) return;
  const { mru, magic, fcsSize } = config;
  if (mru !== undefined && (mru || DEFAULT_MRU) !== (asked.mru ?? DEFAULT_MRU)) {
    differs("mru", mru || "none", asked.mru ?? "none");
  }
  if (magic !== undefined && magic !== String(asked.magic !== undefined)) {
    differs("magicNumber", magic, String(asked.magic !== undefined));
  }
  if (fcsSize !== undefined && fcsSize !== (asked.fcsSize ?? DEFAULT_FCS_SIZE)) {
    differs("fcsSize", fcsSize, asked.fcsSize ?? DEFAULT_FCS_SIZE);
  }
  auditReports(asked.lqrPeriod, config, differs);
  // A map in use is the union of both ends' needs, so it may have more bits than these.
  for (const [attribute, map, receiver] of [
    ["receiveAccMap", config.receiveMap, local],
    ["transmitAccMap", config.transmitMap, remote],
  ] as const) {
    if (map && (numberOf(map) & ~receiver.accMap) !== 0)
      differs(attribute, formatAccMap(numberOf(map)), formatAccMap(receiver.accMap));
  }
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
  ppp.intents.push({ audit: (link, differs) => audit(link, configs.get(link) ?? {}, differs) });
}
