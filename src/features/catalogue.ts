// What follows from the list of features, without a running probe.
import type { Collect, Feature, StartingPoint } from "../engine/feature/feature.ts";
import type { DefaultRow } from "../snmp/control/saved-rows.ts";
import { TYPE_MODULES } from "../snmp/smi/conventions.ts";
import type { MibModule } from "../snmp/smi/declaration.ts";
import { joinParts } from "../snmp/smi/module-parts.ts";
import { FEATURES, type FeatureSettings } from "./features.ts";

export const FEATURE_LIST: readonly Feature<unknown, FeatureSettings>[] = Object.values(FEATURES);

/** Every module that the probe serves, in the order of sysORTable and of `show`. Both start with the system group. */
export const SERVED_MODULES: readonly MibModule[] = joinParts(
  [...new Set([FEATURES.system, ...FEATURE_LIST])].flatMap(({ mibs }) => mibs),
);

/** What `npm run mibs` writes to mibs/. */
export const MIB_MODULES: readonly MibModule[] = [...SERVED_MODULES, ...TYPE_MODULES];

export const COLLECTS: readonly Collect[] = [...new Set(FEATURE_LIST.flatMap(({ collects = [] }) => collects))];

/** What `--collect` can name, and what it is when it is not given. */
export const COLLECTIONS = COLLECTS.map(({ name }) => name);
export const DEFAULT_COLLECTIONS = COLLECTS.filter(({ isDefault }) => isDefault).map(({ name }) => name);

export function defaultRows(
  sources: StartingPoint["sources"],
  settings: FeatureSettings & Pick<StartingPoint, "collect">,
): DefaultRow[] {
  return FEATURE_LIST.flatMap((each) => each.defaultRows?.({ sources, collect: settings.collect }, settings) ?? []);
}
