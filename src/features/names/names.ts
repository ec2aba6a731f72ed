import { ADDRESS_WORDS, IPV4_MAPPED } from "../../codec/naming/binding.ts";
import type { AnalyserHandle } from "../../engine/analyser.ts";
import type { DataSource } from "../../engine/data-source.ts";
import { type Geo, type HostLabels, NO_GEO } from "../../engine/dataset/host-labels.ts";
import { type FeatureContext, smallRowLimit } from "../../engine/feature/context.ts";
import { ethernetSources } from "../../engine/feature/source-column.ts";
import type { FlowKey } from "../flows/flow-key.ts";
import type { NameService } from "../flows/name-service.ts";
import { Side } from "../flows/worker/flow-layout.ts";
import { addressKey } from "./address-key.ts";
import { ConfiguredHosts } from "./configured-hosts.ts";
import { GeoIp } from "./geoip.ts";
import type { HostDirectory } from "./host-directory.ts";
import { nameAnalyser } from "./name-analyser.ts";
import { type NameConfig, NameCounter } from "./name-event.ts";
import { NameKeeper } from "./name-keeper.ts";
import { NameLearner } from "./name-learner.ts";
import type { ConfiguredNames } from "./name-settings.ts";
import { type HostName, NameStore, NOW, storeFootprint } from "./name-store.ts";
import { type NetworkInfo, Networks } from "./networks.ts";
import { Services } from "./services.ts";
import { SourceLabels } from "./source-labels.ts";

/** The ports of a probe are in one network, and so share their names. A capture may be from anywhere. */
function scopeOf({ kind, ifIndex }: DataSource): string {
  return kind === "live" ? "ports" : String(ifIndex);
}

function copyAddress(flow: FlowKey, side: Side, key: Int32Array, at: number): void {
  const isV4 = flow.ipVersion === 4;
  key[at] = isV4 ? 0 : flow.addressWord(side, 0);
  key[at + 1] = isV4 ? 0 : flow.addressWord(side, 1);
  key[at + 2] = isV4 ? IPV4_MAPPED : flow.addressWord(side, 2);
  key[at + 3] = flow.addressWord(side, 3);
}

/** The names of all sources. It knows none before `start`. */
export class Names implements NameService, HostDirectory {
  /** By `scopeOf`. */
  readonly stores = new Map<string, NameStore>();
  keeper: NameKeeper | undefined;
  /** By ifIndex. */
  private readonly storeOfSource: (NameStore | undefined)[] = [];
  private readonly analysers: AnalyserHandle<NameConfig>[] = [];
  private readonly counters: Float64Array[] = [];
  private readonly key = new Int32Array(2 * ADDRESS_WORDS);
  private readonly geoIp: GeoIp | undefined;
  private knownNetworks: Networks | undefined;
  private knownServices: Services | undefined;

  /** Throws a Failure for a GeoIP file that cannot be used. */
  constructor(
    private readonly context: FeatureContext,
    private readonly configured: ConfiguredNames,
    private readonly isCollected: boolean,
    geoFiles: readonly string[],
  ) {
    this.geoIp = geoFiles.length > 0 ? new GeoIp(geoFiles, this.networks, context.warn) : undefined;
  }

  /** The octets that the tables of all sources take at their largest. */
  get footprint(): number {
    const { context } = this;
    const scopes = new Set(this.isCollected ? ethernetSources(context).map(scopeOf) : []);
    return scopes.size * storeFootprint((most) => smallRowLimit(context, most));
  }

  async start(): Promise<void> {
    if (!this.isCollected) return;
    const { context, stores } = this;
    const hosts = new ConfiguredHosts(this.configured.hosts);
    const started = ethernetSources(context).map((source) => {
      const store = stores.get(scopeOf(source)) ?? this.newStore(hosts, source);
      stores.set(scopeOf(source), store);
      this.storeOfSource[source.ifIndex] = store;
      return this.learnFrom(source, new NameLearner(store));
    });
    const file = context.stateFile?.("names.json");
    this.keeper = file && new NameKeeper(file, stores, context.protocolClock, context.warn);
    this.keeper?.start();
    await Promise.all(started);
  }

  async finish(): Promise<void> {
    if (!this.keeper) return;
    // The barrier delivers the events that are still on their way.
    await Promise.all(this.analysers.map((analyser) => analyser.stop()));
    await this.keeper.save();
  }

  stop(): void {
    this.keeper?.stop();
  }

  storeOf(source: DataSource): NameStore | undefined {
    return this.storeOfSource[source.ifIndex];
  }

  /** Of all sources. */
  count(counter: NameCounter): number {
    const ofWorkers = this.counters.flatMap((all) => [...all].filter((_, i) => i % NameCounter.Count === counter));
    return ofWorkers.reduce((sum, each) => sum + each, 0);
  }

  hostName(source: DataSource, flow: FlowKey, side: Side, time: number | null): string | null {
    copyAddress(flow, side, this.key, 0);
    return this.storeOf(source)?.nameAt(this.key, time ?? NOW) ?? null;
  }

  askedName(source: DataSource, flow: FlowKey, time: number | null): string | null {
    copyAddress(flow, Side.Client, this.key, 0);
    copyAddress(flow, Side.Server, this.key, ADDRESS_WORDS);
    return this.storeOf(source)?.askedAt(this.key, time ?? NOW) ?? null;
  }

  hostOf(source: DataSource, address: Uint8Array): HostName | undefined {
    return this.storeOf(source)?.describe(addressKey(address, this.key));
  }

  nameOfMac(source: DataSource, mac: number): string | null {
    return this.storeOf(source)?.nameOfMac(mac) ?? null;
  }

  networkOf(address: Uint8Array): NetworkInfo {
    return this.networks.of(addressKey(address, this.key));
  }

  labelsOf(source: DataSource): HostLabels {
    return new SourceLabels(this.storeOf(source), this.networks, this.geoIp);
  }

  geoOf(address: Uint8Array): Geo {
    return this.geoIp?.of(addressKey(address, this.key)) ?? NO_GEO;
  }

  serviceOf(serverName: string): string | null {
    return this.services.of(serverName);
  }

  categoryOf(service: string): string | null {
    return this.services.categoryOf(service);
  }

  get networks(): Networks {
    this.knownNetworks ??= new Networks(this.configured.networks);
    return this.knownNetworks;
  }

  private get services(): Services {
    this.knownServices ??= new Services(this.configured.services);
    return this.knownServices;
  }

  private newStore(hosts: ConfiguredHosts, source: DataSource): NameStore {
    const { context } = this;
    const rowLimit = (most: number): number => smallRowLimit(context, most);
    // A file's tables are about all of it, so its hosts keep their last names.
    if (source.kind === "file") return new NameStore(hosts, rowLimit, () => 0);
    const timeOfDay = (): number => 1000 * (source.timeOfDayAtZero + context.dataClock.now());
    return new NameStore(hosts, rowLimit, source.kind === "live" ? timeOfDay : undefined);
  }

  private learnFrom(source: DataSource, learner: NameLearner): Promise<void> {
    const counters = new SharedArrayBuffer(source.shards * NameCounter.Count * Float64Array.BYTES_PER_ELEMENT);
    let viewed: Int32Array | undefined;
    let octets: Buffer = Buffer.alloc(0);
    const analyser = source.analyser(nameAnalyser, (kind, { words, doubles, start }) => {
      if (words !== viewed) octets = Buffer.from(words.buffer);
      viewed = words;
      learner.onEvent(kind, words, doubles, octets, start);
    });
    this.counters.push(new Float64Array(counters));
    this.analysers.push(analyser);
    return analyser.run({ counters });
  }
}
