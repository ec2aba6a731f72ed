// Turns flags and the config file into what a probe runs by.
import { STANDARD_INPUT } from "../capture/file/byte-source.ts";
import type { SourceSpec } from "../capture/source.ts";
import { UsageFailure } from "../failure.ts";
import type { Pvc } from "../modules/atm-rmon/circuit-owners.ts";
import type { Destination } from "../modules/context.ts";
import type { Community } from "../snmp/agent/communities.ts";
import { type Endpoint, formatEndpoint, isLoopback } from "../snmp/agent/endpoint.ts";
import type { Setting } from "../snmp/tree/saved.ts";
import { DEFAULTS, type Options } from "./config/options.ts";
import { defaultStateFolder } from "./state/state-folder.ts";

/** One of `interface`, `file` and `cells` is given. The rest default to the options of the same name. */
export interface SourceEntry extends Partial<Pick<Options, "linkSpeed" | "speed" | "loop">> {
  readonly interface?: string;
  readonly file?: string;
  readonly cells?: readonly Endpoint[];
  readonly pseudowire?: { readonly labels: readonly number[]; readonly controlWord?: boolean };
}

export interface Receiver {
  readonly address: Endpoint;
  readonly type?: Destination["kind"];
  readonly community?: string;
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
  readonly pvcs: readonly Pvc[];
  readonly notify: readonly Receiver[];
  readonly settings: readonly ConfiguredSetting[];
}

export const NO_CONFIG: Config = { options: {}, sources: [], pvcs: [], notify: [], settings: [] };

export interface Settings extends Options {
  readonly sources: readonly SourceSpec[];
  readonly pvcs: readonly Pvc[];
  readonly communities: readonly Community[];
  readonly destinations: readonly Destination[];
  readonly configured: readonly ConfiguredSetting[];
}

function specOf(entry: SourceEntry, options: Options): SourceSpec {
  const { linkSpeed = options.linkSpeed, loop = options.loop, speed = options.speed ?? (loop ? 1 : undefined) } = entry;
  if (entry.cells) return { kind: "datagrams", listen: entry.cells, medium: "atm", linkSpeed };
  const pseudowire = entry.pseudowire && {
    labels: entry.pseudowire.labels,
    hasControlWord: entry.pseudowire.controlWord ?? true,
  };
  const carried = { linkSpeed, pseudowire, medium: pseudowire && ("atm" as const) };
  if (entry.file !== undefined) return { ...carried, kind: "file", path: entry.file, speed, loop };
  const bufferBytes = options.bufferSize * 2 ** 20;
  return { ...carried, kind: "live", name: entry.interface ?? "", medium: carried.medium ?? "ethernet", bufferBytes };
}

function specsOf(entries: readonly SourceEntry[], options: Options): SourceSpec[] {
  const once = entries.flatMap(({ file, interface: name, pseudowire }) =>
    file === STANDARD_INPUT ? file : pseudowire ? [] : (name ?? []),
  );
  const repeat = once.find((name, place) => once.indexOf(name) < place);
  if (repeat !== undefined) throw new UsageFailure(`${repeat} is given twice as a source (name it once)`);
  return entries.map((entry) => specOf(entry, options));
}

/** The well-known names are given only to those who are on this machine. */
function communitiesOf(options: Options, defaultWrite: string | undefined): Community[] {
  const exposed = options.listen.find((each) => !isLoopback(each));
  const read = options.community ?? (exposed ? undefined : "public");
  const write = options.writeCommunity ?? (exposed ? undefined : defaultWrite);
  if (exposed && read === undefined && write === undefined) {
    throw new UsageFailure(
      `${formatEndpoint(exposed)} is not loopback, so there is no default community (give --community)`,
    );
  }
  return [
    ...(read === undefined ? [] : [{ name: read, access: "read" } as const]),
    ...(write === undefined ? [] : [{ name: write, access: "write" } as const]),
  ];
}

function destinationOf(
  { address, type = "trap", community, timeout = 5, retries = 3 }: Receiver,
  options: Options,
): Destination {
  return {
    to: address,
    kind: type,
    community: Buffer.from(community ?? options.trapCommunity),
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
      ? (["ethernet", "atm"] as const).map((medium) => ({
          kind: "demo",
          medium,
          speed: options.speed ?? 1,
          linkSpeed: options.linkSpeed,
        }))
      : specsOf(sources.length > 0 ? sources : config.sources.map(overridden), options);
  const receivers = [...options.trapTo.map((address) => ({ address })), ...config.notify];
  return {
    ...options,
    sources: specs,
    pvcs: config.pvcs,
    stateDir:
      options.stateDir ??
      (specs.some(({ kind }) => kind === "live" || kind === "datagrams") ? defaultStateFolder() : undefined),
    communities: communitiesOf(options, sources === "demo" ? "private" : undefined),
    destinations: receivers.map((receiver) => destinationOf(receiver, options)),
    configured: config.settings,
  };
}
