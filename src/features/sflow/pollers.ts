import type { Timer } from "../../clock/clock.ts";
import { USUAL_DELAY_MS } from "../../clock/pauses.ts";
import { punctuality } from "../../clock/periodic.ts";
import type { DataSource } from "../../engine/data-source.ts";
import { ifEthernet } from "../../engine/feature/source-column.ts";
import { Counters } from "../../memory/counters.ts";
import { addPortCounters, addVlanCounters } from "./counter-sample.ts";
import type { Exporter, SflowStatistics } from "./exporter.ts";
import { type Instance, Instances } from "./instances.ts";
import type { Receivers } from "./receivers.ts";
import { VlanCounter, type VlanCountPlan } from "./sampling-plan.ts";
import { pollerTable } from "./sflow-mib.ts";
import type { SflowContext } from "./sflow-settings.ts";

/** A poller starts at a random moment within this time, so that pollers are not in step. */
const START_SPREAD_MS = 1000;

interface Values {
  readonly receiver: number;
  readonly interval: number;
}

interface Poller {
  readonly exporter: Exporter;
  readonly interval: number;
  timer: Timer;
}

interface VlanCounts {
  readonly bySource: ReadonlyMap<DataSource, SharedArrayBuffer>;
  /** Those that have been sent these counts. */
  readonly exporters: WeakSet<Exporter>;
}

/** sFlowCpTable. It goes by the protocol clock, as a collector does, so it goes on after a file's last frame. */
export class Pollers {
  private readonly rows: Instances<Values>;
  private readonly running = new Map<Instance<Values>, Poller>();
  /** For each VLAN that is polled. */
  private readonly vlanCounts = new Map<number, VlanCounts>();

  constructor(
    private readonly context: SflowContext,
    receivers: Receivers,
    private readonly statistics: SflowStatistics,
    onChange: () => Promise<void>,
  ) {
    const defaults = { receiver: 0, interval: 0 };
    const permanent = { receiver: 0, interval: context.sflow.intervalSeconds };
    this.rows = new Instances<Values>(context, receivers, { table: pollerTable, defaults, permanent }, onChange);
  }

  /** Starts and stops pollers to match the tables. */
  follow(): void {
    const wanted = this.rows.sweep();
    for (const [row, { exporter, interval, timer }] of this.running) {
      if (wanted.get(row) === exporter && row.values.interval === interval) continue;
      timer.cancel();
      this.running.delete(row);
    }
    for (const [row, exporter] of wanted)
      if (row.values.interval > 0 && !this.running.has(row)) this.start(row, exporter);
    const polled = new Set([...this.running.keys()].map(({ vlan }) => vlan));
    for (const vlan of this.vlanCounts.keys()) if (!polled.has(vlan)) this.vlanCounts.delete(vlan);
  }

  plansFor(source: DataSource): VlanCountPlan[] {
    return [...this.vlanCounts].flatMap(([vlan, { bySource }]) => {
      const counters = bySource.get(source);
      return counters ? [{ vlan, counters }] : [];
    });
  }

  /** Sends the final counts. */
  close(): void {
    for (const [row, { exporter, timer }] of this.running) {
      timer.cancel();
      this.poll(row, exporter);
    }
    this.running.clear();
  }

  private start(row: Instance<Values>, exporter: Exporter): void {
    const { protocolClock: clock } = this.context;
    const { interval } = row.values;
    if (row.vlan !== 0) this.countVlan(row, exporter);
    const isOnTime = punctuality(this.context.dataClock, 1000 * interval);
    const pollAt = (time: number): Timer =>
      clock.at(time, () => {
        // Just after a pause the counters are behind, and a collector would see a dip and then a peak.
        if (!isOnTime()) {
          poller.timer = pollAt(clock.now() + USUAL_DELAY_MS);
          return;
        }
        this.poll(row, exporter);
        const next = time + 1000 * interval;
        poller.timer = pollAt(next > clock.now() ? next : clock.now() + 1000 * interval);
      });
    const poller = { exporter, interval, timer: pollAt(clock.now() + Math.random() * START_SPREAD_MS) };
    this.running.set(row, poller);
  }

  private countVlan({ vlan, sources, sourceId }: Instance<Values>, exporter: Exporter): void {
    const counts = this.vlanCounts.get(vlan) ?? {
      bySource: new Map(sources.map((source) => [source, new SharedArrayBuffer(4 * VlanCounter.Words)])),
      exporters: new WeakSet<Exporter>(),
    };
    this.vlanCounts.set(vlan, counts);
    // Counters that have started again must start their sequence again.
    if (!counts.exporters.has(exporter)) exporter.streamOf(sourceId).counterSequence = 0;
    counts.exporters.add(exporter);
  }

  /** The datagram goes at once, with any flow samples in it, since a collector works out rates from arrival times. */
  private poll({ vlan, sources, sourceId }: Instance<Values>, exporter: Exporter): void {
    const counts = [...(this.vlanCounts.get(vlan)?.bySource.values() ?? [])].map((buffer) => new Counters(buffer));
    const ports = sources.filter(ifEthernet);
    if (vlan !== 0) addVlanCounters(exporter, sourceId, vlan, counts);
    else for (const source of ports) addPortCounters(exporter, source, this.context.strictLengths);
    this.statistics.counterSamples += vlan !== 0 ? 1 : ports.length;
    exporter.flush();
  }
}
