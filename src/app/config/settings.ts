// Turns flags and the config file into what a probe runs by.
import type { SourceSpec } from "../../capture/source.ts";
import type { Pvc } from "../../features/atm/circuit-owners.ts";
import type { FlowSettings } from "../../features/flows/flow-options.ts";
import { type ConfiguredNames, NO_NAMES } from "../../features/names/name-settings.ts";
import {
  type Destination,
  destinationsOf,
  type NotificationReceiver,
} from "../../features/notifications/notification-options.ts";
import type { AccessRules } from "../../snmp/access/rules.ts";
import type { Setting } from "../../snmp/tree/saved.ts";
import { expandHome } from "../../text/paths.ts";
import { defaultStateFolder } from "../state/state-folder.ts";
import { accessRulesOf, type ConfiguredAccess } from "./access-settings.ts";
import { memoryWarning } from "./memory-limit.ts";
import { DEFAULTS, type Options } from "./options.ts";
import { type SourceEntry, specsOf } from "./source-specs.ts";

/** A row or a value of the config file. */
export interface ConfiguredSetting {
  readonly key: string;
  /** Its file, line and key, for messages. */
  readonly place: string;
  /** The sources that it names, by name or by ifIndex. */
  readonly sourceNames: readonly string[];
  /** Throws a Failure if it names a source that is not among these. */
  resolve(sources: readonly { readonly name: string; readonly ifIndex: number }[]): Setting;
}

export interface Config {
  readonly options: Partial<Options>;
  readonly sources: readonly SourceEntry[];
  readonly pvcs: readonly Pvc[];
  readonly names: ConfiguredNames;
  readonly notify: readonly NotificationReceiver[];
  readonly settings: readonly ConfiguredSetting[];
  readonly access: ConfiguredAccess;
  readonly warnings: readonly string[];
}

export const NO_CONFIG: Config = {
  options: {},
  sources: [],
  pvcs: [],
  names: NO_NAMES,
  notify: [],
  settings: [],
  access: { communities: [], users: [], views: {} },
  warnings: [],
};

export interface Settings extends Options, FlowSettings {
  readonly sources: readonly SourceSpec[];
  readonly pvcs: readonly Pvc[];
  readonly names: ConfiguredNames;
  readonly access: AccessRules;
  /** To be logged at the start. */
  readonly warnings: readonly string[];
  readonly destinations: readonly Destination[];
  readonly configured: readonly ConfiguredSetting[];
}

function withHome(entry: SourceEntry): SourceEntry {
  return { ...entry, file: entry.file && expandHome(entry.file), moreFiles: entry.moreFiles?.map(expandHome) };
}

/** Flags win over the config file. `sources` are those of the command line. Throws a UsageFailure. */
export function settingsFrom(
  flags: Partial<Options>,
  sources: readonly SourceEntry[] | "demo",
  config: Config = NO_CONFIG,
): Settings {
  const options: Options = { ...DEFAULTS, ...config.options, ...flags };
  const overridden = (entry: SourceEntry): SourceEntry => ({
    ...entry,
    linkSpeed: flags.linkSpeed ?? entry.linkSpeed,
    speed: flags.speed ?? entry.speed,
    loop: flags.loop ?? entry.loop,
  });
  const specs: SourceSpec[] =
    sources === "demo"
      ? (["ethernet", "atm"] as const).map((medium) => ({
          kind: "demo",
          medium,
          speed: options.speed ?? 1,
          linkSpeed: options.linkSpeed,
        }))
      : specsOf(sources.length > 0 ? sources.map(withHome) : config.sources.map(overridden), options);
  return {
    ...options,
    sources: specs,
    pvcs: config.pvcs,
    names: config.names,
    stateDir:
      options.stateDir ??
      (specs.some(({ kind }) => kind === "live" || kind === "datagrams")
        ? defaultStateFolder(options.user)
        : undefined),
    warnings: config.warnings.concat(memoryWarning(options) ?? []),
    access: accessRulesOf(options, config.access, sources === "demo" ? "private" : undefined),
    destinations: destinationsOf(options, config.notify),
    configured: config.settings,
  };
}
