import { ApplicationLabels } from "../../codec/applications/application-labels.ts";
import type { DataSource } from "../../engine/data-source.ts";
import type { Rows } from "../../engine/dataset/dataset.ts";
import type { FeatureContext } from "../../engine/feature/context.ts";
import type { Need } from "../../snmp/control/memory-budget.ts";
import { activeFlows } from "./active-flows.ts";
import { FlowLabeller } from "./flow-labeller.ts";
import type { AllFlowOptions } from "./flow-options.ts";
import type { FlowRecord } from "./flow-record.ts";
import type { FlowLease, FlowReader, FlowStream, MirrorFaults } from "./flow-stream.ts";
import { LargestFlows } from "./largest-flows.ts";
import type { NameService } from "./name-service.ts";
import { SourceFlows } from "./source-flows.ts";
import { type FlowCounter, flowFootprint } from "./worker/flow-layout.ts";

const NO_FAULTS: MirrorFaults = { duplicatesFrames: false, showsOneDirection: false };

export const MIRROR_ADVICE: Readonly<Record<keyof MirrorFaults, string>> = {
  duplicatesFrames:
    "many TCP segments arrive twice, so traffic is overcounted; they count as duplicates, not as retransmissions " +
    "(mirror each frame at one place only, such as both directions of one port)",
  showsOneDirection:
    "most TCP connections show one direction only, so round trips and response times are missing " +
    "(mirror both directions, or give both ports of a tap as one source)",
};

interface Running {
  readonly flows: SourceFlows;
  leases: number;
}

/** The flow tables of all sources, and their readers. */
export class Flows implements FlowStream {
  readonly largest: LargestFlows | undefined;
  private readonly running = new Map<DataSource, Running>();
  private readonly readers = new Map<FlowReader, DataSource | undefined>();
  private applications: ApplicationLabels | undefined;
  private names: NameService | undefined;
  private finishing: Promise<void> | undefined;
  private readonly warned = new Set<string>();

  constructor(
    private readonly context: FeatureContext,
    private readonly options: AllFlowOptions,
  ) {
    if (options.largestFlows === undefined) return;
    this.largest = new LargestFlows(options.largestFlows);
    this.subscribe(this.largest);
  }

  get all(): SourceFlows[] {
    return [...this.running.values()].map(({ flows }) => flows);
  }

  of(source: DataSource): SourceFlows | undefined {
    return this.running.get(source)?.flows;
  }

  subscribe(reader: FlowReader, source?: DataSource): () => void {
    const update = (): void => {
      for (const flows of this.all) if ((source ?? flows.source) === flows.source) this.giveReaders(flows);
    };
    this.readers.set(reader, source);
    update();
    return () => {
      if (this.readers.delete(reader)) update();
    };
  }

  useNames(names: NameService): void {
    this.names = names;
  }

  unitsFor(ifIndex: number): Need["units"] {
    const { maxRows } = this.context;
    return { wanted: maxRows, octetsEach: flowFootprint(maxRows, this.keepsMacs), pool: `flows of ${ifIndex}` };
  }

  lease(source: DataSource, rowKey: string): FlowLease {
    // Allocated now, so that a machine without memory refuses the request.
    let spare = this.running.has(source) ? undefined : this.create(source);
    return {
      start: async () => {
        const running = this.running.get(source) ?? { flows: spare ?? this.create(source), leases: 0 };
        spare = undefined;
        if (running.leases++ > 0) return;
        this.running.set(source, running);
        this.giveReaders(running.flows);
        await running.flows.start(this.context.memory.grantedTo(rowKey));
      },
      stop: async () => {
        const running = this.running.get(source);
        if (!running || --running.leases > 0) return;
        this.running.delete(source);
        await running.flows.stop();
      },
    };
  }

  async settle(source: DataSource): Promise<void> {
    await this.of(source)?.settle();
  }

  openFlows(source: DataSource): Rows<FlowRecord> | undefined {
    const flows = this.of(source);
    return flows && activeFlows(flows);
  }

  count(source: DataSource, counter: FlowCounter): bigint | undefined {
    return this.of(source)?.count(counter);
  }

  mirrorFaults(source: DataSource): MirrorFaults {
    return this.of(source)?.mirrorFaults ?? NO_FAULTS;
  }

  /** Ends all flows, if a reader is to hand their records on. A reader's feature may call it too, to wait for that. */
  finish(): Promise<void> {
    this.finishing ??= this.handOver();
    return this.finishing;
  }

  private async handOver(): Promise<void> {
    const draining = [...this.readers.keys()].filter((reader) => reader.drain);
    if (draining.length === 0) return;
    await Promise.all(this.all.map((flows) => flows.finish()));
    await Promise.all(draining.map((reader) => reader.drain?.()));
  }

  private get keepsMacs(): boolean {
    return [...this.readers.keys()].some(({ wantsMacs }) => wantsMacs);
  }

  private create(source: DataSource): SourceFlows {
    const { maxRows, protocolClock } = this.context;
    this.applications ??= new ApplicationLabels(this.options.protocol);
    const labeller = new FlowLabeller(source, this.applications, () => this.names);
    return new SourceFlows(source, maxRows, this.keepsMacs, this.options, labeller, protocolClock, (fault) =>
      this.warnOnce(`${source.name}: ${MIRROR_ADVICE[fault]}`),
    );
  }

  private giveReaders(flows: SourceFlows): void {
    const wanted = [...this.readers].filter(([, source]) => (source ?? flows.source) === flows.source);
    flows.setReaders(wanted.map(([reader]) => reader));
  }

  private warnOnce(message: string): void {
    if (!this.warned.has(message)) this.context.warn(message);
    this.warned.add(message);
  }
}
