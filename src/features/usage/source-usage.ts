import type { Clock, Timer } from "../../clock/clock.ts";
import { inSlices, type Work } from "../../clock/slices.ts";
import type { DataSource } from "../../engine/data-source.ts";
import type { FlowRecord } from "../flows/flow-record.ts";
import type { FlowLease, FlowReader, FlowStream } from "../flows/flow-stream.ts";
import { FlowCounter } from "../flows/worker/flow-layout.ts";
import { FlowLedger, LEDGER_OCTETS, readWhole } from "./flow-ledger.ts";
import { HOST_ROW_OCTETS, HostTables } from "./host-tables.ts";
import { NAMED_ROW_OCTETS, NamedTable, UNKNOWN } from "./named-table.ts";
import { type Growth, Periods } from "./tallies.ts";

/** Open flows are counted this often, or less often if there are many, so that it takes under a tenth of a core. */
const PERIOD_MS = 2000;
const FLOWS_PER_MS = 25;
const FLOWS_PER_STEP = 64;

export interface UsageLimits {
  /** The services that are only a domain. */
  readonly domains: number;
  /** Each of the tables by host. There are none if it is 0. */
  readonly hostRows: number;
  /** The slots of the flow table. If it is 0, only records are counted. */
  readonly flows: number;
}

export interface UsageSetup {
  readonly source: DataSource;
  readonly flows: FlowStream;
  readonly lease: FlowLease;
  readonly clock: Clock;
  readonly limits: UsageLimits;
  /** The names that have a row from the start. */
  readonly applications: readonly string[];
  readonly services: readonly string[];
}

export function usageFootprint({ domains, hostRows, flows }: UsageLimits): number {
  return domains * NAMED_ROW_OCTETS + hostRows * HOST_ROW_OCTETS + flows * LEDGER_OCTETS;
}

/** What runs while a source's control row is active. */
export class SourceUsage implements FlowReader {
  readonly source: DataSource;
  readonly applications: NamedTable;
  readonly services: NamedTable;
  readonly byHost: HostTables | undefined;
  /** Of all flows. */
  octets = 0;
  private readonly periods = new Periods();
  private readonly ledger: FlowLedger | undefined;
  private readonly growth: Growth = { packets: 0, sent: 0, received: 0, flows: 0 };
  private unsubscribe: (() => void) | undefined;
  private timer: Timer | undefined;

  constructor(private readonly setup: UsageSetup) {
    const { limits } = setup;
    this.source = setup.source;
    this.applications = new NamedTable(setup.applications, 0, this.periods);
    this.services = new NamedTable(setup.services, limits.domains, this.periods);
    this.byHost = limits.hostRows > 0 ? new HostTables(limits.hostRows, this.periods) : undefined;
    this.ledger = limits.flows > 0 ? new FlowLedger(limits.flows) : undefined;
  }

  async start(): Promise<void> {
    const { flows, lease, source } = this.setup;
    this.unsubscribe = flows.subscribe(this, source);
    if (this.ledger) this.startPeriod(this.ledger, 0);
    await Promise.all([lease.start(), source.barrier()]);
  }

  stop(): Promise<void> {
    this.unsubscribe?.();
    this.stopTimer();
    return this.setup.lease.stop();
  }

  stopTimer(): void {
    this.timer?.cancel();
    this.timer = undefined;
  }

  onRecord(record: FlowRecord): void {
    if (this.ledger) this.ledger.close(record, this.growth);
    else readWhole(record, this.growth);
    this.count(record);
  }

  private count(flow: FlowRecord): void {
    const { growth } = this;
    if (growth.packets + growth.sent + growth.received === 0) return;
    const { labels } = flow;
    const application = this.applications.add(labels.application?.name ?? UNKNOWN, growth);
    const service = this.services.add(labels.service ?? UNKNOWN, growth);
    this.byHost?.add(flow, growth, application, labels.service === null ? undefined : service);
    this.octets += growth.sent + growth.received;
  }

  private startPeriod(ledger: FlowLedger, openFlows: number): void {
    const { clock } = this.setup;
    this.periods.mark(clock.now());
    this.timer = clock.at(clock.now() + Math.max(PERIOD_MS, openFlows / FLOWS_PER_MS), async () => {
      const seen = await inSlices(this.countOpenFlows(ledger));
      if (this.timer) this.startPeriod(ledger, seen);
    });
  }

  /** Returns how many there are. */
  private *countOpenFlows(ledger: FlowLedger): Work<number> {
    const { flows, source } = this.setup;
    const open = flows.openFlows(source);
    if (!open) return 0;
    const hasLostRecords = Boolean(flows.count(source, FlowCounter.LostRecords));
    for (let position = 0; position < open.extent && this.timer; position++) {
      const flow = open.at(position);
      if (flow && ledger.advance(flow, this.growth, hasLostRecords)) this.count(flow);
      if (position % FLOWS_PER_STEP === FLOWS_PER_STEP - 1) yield;
    }
    return open.fill?.size ?? 0;
  }
}
