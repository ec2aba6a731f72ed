// Turns flags and the config file into what a probe runs by.
import { STANDARD_INPUT } from "../capture/file/byte-source.ts";
import type { SourceSpec } from "../capture/source.ts";
import { UsageFailure } from "../failure.ts";
import type { Destination } from "../modules/context.ts";
import type { AccessRules } from "../snmp/access/rules.ts";
import type { Endpoint } from "../snmp/agent/endpoint.ts";
import type { Setting } from "../snmp/tree/saved.ts";
import { accessRulesOf, type ConfiguredAccess } from "./access-settings.ts";
import { DEFAULTS, type Options } from "./config/options.ts";
import { defaultStateFolder } from "./state/state-folder.ts";

/** One of `interface` and `file` is given. The rest default to the options of the same name. */
export interface SourceEntry extends Partial<Pick<Options, "linkSpeed" | "speed" | "loop">> {
  readonly interface?: string;
  readonly file?: string;
}

export interface Receiver {
  readonly address: Endpoint;
  readonly type?: Destination["kind"];
  readonly community?: string;
  readonly user?: string;
  /** In seconds. */
  readonly timeout?: number;
  readonly retries?: number;
}

/** A row or a value of the config file. */
export interface ConfiguredSetting {
  readonly key: string;
  /** Its file, line and key, for messages. */
  readonly place: string;
  /** Throws a Failure if it names a source that is not among these. */
  resolve(sources: readonly { readonly name: string; readonly ifIndex: number }[]): Setting;
}

export interface Config {
  readonly options: Partial<Options>;
  readonly sources: readonly SourceEntry[];
  readonly notify: readonly Receiver[];
  readonly settings: readonly ConfiguredSetting[];
  readonly access: ConfiguredAccess;
  readonly warnings: readonly string[];
}

export const NO_CONFIG: Config = {
  options: {},
  sources: [],
  notify: [],
  settings: [],
  access: { communities: [], users: [], views: {} },
  warnings: [],
};

export interface Settings extends Options {
  readonly sources: readonly SourceSpec[];
  readonly access: AccessRules;
  /** To be logged at the start. */
  readonly warnings: readonly string[];
  readonly destinations: readonly Destination[];
  readonly configured: readonly ConfiguredSetting[];
}

function specOf(entry: SourceEntry, options: Options): SourceSpec {
  const { linkSpeed = options.linkSpeed, loop = options.loop, speed = options.speed ?? (loop ? 1 : undefined) } = entry;
  if (entry.file !== undefined) return { kind: "file", path: entry.file, speed, loop, linkSpeed };
  return { kind: "live", name: entry.interface ?? "", bufferBytes: options.bufferSize * 2 ** 20, linkSpeed };
}

function specsOf(entries: readonly SourceEntry[], options: Options): SourceSpec[] {
  const once = entries.flatMap((entry) => entry.interface ?? (entry.file === STANDARD_INPUT ? entry.file : []));
  const repeat = once.find((name, place) => once.indexOf(name) < place);
  if (repeat !== undefined) throw new UsageFailure(`${repeat} is given twice as a source (name it once)`);
  return entries.map((entry) => specOf(entry, options));
}

function destinationOf(
  { address, type = "trap", community, user, timeout = 5, retries = 3 }: Receiver,
  options: Options,
): Destination {
  return {
    to: address,
    kind: type,
    community: Buffer.from(community ?? options.trapCommunity),
    userName: user,
    yieldsCommunity: community === undefined,
    timeoutMs: 1000 * timeout,
    retries,
  };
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
      ? [{ kind: "demo", speed: options.speed ?? 1, linkSpeed: options.linkSpeed }]
      : specsOf(sources.length > 0 ? sources : config.sources.map(overridden), options);
  const receivers = [...options.trapTo.map((address) => ({ address })), ...config.notify];
  return {
    ...options,
    sources: specs,
    stateDir:
      options.stateDir ?? (specs.some(({ kind }) => kind === "live") ? defaultStateFolder(options.user) : undefined),
    warnings: config.warnings,
    access: accessRulesOf(options, config.access, sources === "demo" ? "private" : undefined),
    destinations: receivers.map((receiver) => destinationOf(receiver, options)),
    configured: config.settings,
  };
}
