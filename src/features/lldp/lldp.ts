import { toTicks } from "../../clock/clock.ts";
import type { FeatureContext } from "../../engine/feature/context.ts";
import { ethernetSources } from "../../engine/feature/source-column.ts";
import { mapValues } from "../../map-values.ts";
import { mapRows, type RowMap, rowsBy } from "../../snmp/tree/row-sources.ts";
import { serveScalars, serveTable, stored } from "../../snmp/tree/serve.ts";
import type { Notifier } from "../notifications/notifier.ts";
import { receiveStatistics, sendStatistics, tableStatistics, tablesChange } from "./lldp-mib.ts";
import { LldpPort, type PortContext } from "./lldp-port.ts";
import { DEFAULTS, portConfig, timers } from "./local-mib.ts";
import { LocalSystem } from "./local-system.ts";
import { type NeighbourSummary, summarise } from "./neighbour-summary.ts";
import type { TableChange } from "./neighbours.ts";
import { probeLldp } from "./private-mib.ts";
import { serveRemoteTables } from "./remote-tables.ts";

/** For each port. A mirror shows the neighbours of every port that it copies. */
const MAX_NEIGHBOURS = 256;

/** The LLDP agent. */
export class Lldp {
  readonly ports: RowMap<LldpPort>;
  private readonly settings = mapValues(DEFAULTS, (initial) => stored<null, number>(initial));
  private readonly notifies = stored<LldpPort, "true" | "false">("false");
  private readonly changes = { inserts: 0, deletes: 0, ageouts: 0, lastAt: 0 };
  private notifiedAt = Number.NEGATIVE_INFINITY;

  constructor(
    context: FeatureContext,
    private readonly notifier: Notifier,
    agentAddress: string,
  ) {
    const shared: PortContext = {
      ...context,
      local: new LocalSystem(context, agentAddress),
      neighbourLimit: Math.min(context.maxRows, MAX_NEIGHBOURS),
      setting: (name) => this.settings[name].get(null),
      onTableChange: (port, change, time) => this.onTableChange(port, change, time),
    };
    const ports = ethernetSources(context).map((source) => new LldpPort(shared, source));
    this.ports = rowsBy(ports, ({ source }) => source.ifIndex);
    this.serveSettings(context);
    this.serveStatistics(shared);
    serveRemoteTables(
      context,
      mapRows(this.ports, ({ neighbours }) => neighbours),
    );
  }

  /** LLDP frames that were invalid or were over the neighbour limit, on all sources. */
  get discardedFrames(): number {
    return this.sum(({ received }) => received.discarded);
  }

  /** For each source: the neighbours that it has, then the latest of those that have gone. */
  neighbours(): NeighbourSummary[] {
    return this.ports
      .values()
      .flatMap(({ source: { ifIndex }, neighbours: { rows, departed } }) => [
        ...rows.values().map((neighbour) => summarise(ifIndex, neighbour, "present")),
        ...[...departed.values()].map(({ neighbour, how }) => summarise(ifIndex, neighbour, how)),
      ]);
  }

  async start(): Promise<void> {
    await Promise.all(this.ports.values().map((port) => port.start()));
  }

  /** Each port that has announced the probe sends a shutdown frame. */
  stop(): void {
    for (const port of this.ports.values()) port.stop();
  }

  private sum(count: (port: LldpPort) => number): number {
    return this.ports.values().reduce((total, port) => total + count(port), 0);
  }

  private serveSettings({ tree }: FeatureContext): void {
    serveScalars(tree, timers, this.settings);
    serveTable(tree, portConfig, this.ports, {
      adminStatus: { get: (port) => port.status, set: (port, status) => void Object.assign(port, { status }) },
      notificationEnable: this.notifies,
      TLVsTxEnable: { get: (port) => port.tlvs, set: (port, tlvs) => void Object.assign(port, { tlvs }) },
    });
  }

  private serveStatistics({ tree, neighbourLimit }: PortContext): void {
    const { changes, ports } = this;
    serveScalars(tree, tableStatistics, {
      lastChangeTime: () => toTicks(changes.lastAt),
      inserts: () => changes.inserts,
      deletes: () => changes.deletes,
      drops: () => this.sum(({ received }) => received.drops),
      ageouts: () => changes.ageouts,
    });
    serveTable(tree, sendStatistics, ports, { framesTotal: ({ transmitter }) => transmitter.frames });
    serveTable(tree, receiveStatistics, ports, {
      framesDiscardedTotal: ({ received }) => received.discarded,
      framesErrors: ({ received }) => received.errors,
      framesTotal: ({ received }) => received.frames,
      TLVsDiscardedTotal: ({ received }) => received.discardedTlvs,
      TLVsUnrecognizedTotal: ({ received }) => received.unrecognisedTlvs,
      ageoutsTotal: ({ ageouts }) => ageouts,
    });
    serveScalars(tree, probeLldp, {
      neighbourLimit: () => neighbourLimit,
      failedFrames: () => this.sum(({ transmitter }) => transmitter.failures),
    });
  }

  private onTableChange(port: LldpPort, change: TableChange, time: number): void {
    const { changes } = this;
    changes.lastAt = Math.max(changes.lastAt, time);
    if (change === "inserted") changes.inserts++;
    else if (change !== "updated") changes.deletes++;
    if (change === "agedOut") changes.ageouts++;

    const isThrottled = time < this.notifiedAt + 1000 * this.settings.notificationInterval.get(null);
    if (isThrottled || this.notifies.get(port) === "false") return;
    this.notifiedAt = time;
    this.notifier.raise(tablesChange, { index: [0], time });
  }
}
