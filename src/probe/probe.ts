import { compileFilter } from "../capture/compile-filter.ts";
import { Total } from "../capture/records.ts";
import { MachineClock } from "../clock/machine-clock.ts";
import { Failure } from "../failure.ts";
import { Modules } from "../modules/modules.ts";
import { Agent } from "../snmp/agent/agent.ts";
import type { Endpoint } from "../snmp/agent/endpoint.ts";
import { Listener } from "../snmp/agent/listener.ts";
import { AgentStatistics } from "../snmp/agent/statistics.ts";
import { ObjectTree } from "../snmp/tree/object-tree.ts";
import { rowsBy } from "../snmp/tree/row-sources.ts";
import { Transactions } from "../snmp/tree/transaction.ts";
import { Refusal } from "../snmp/wire/error-status.ts";
import type { Log } from "./log.ts";
import { Pipeline } from "./pipeline.ts";
import type { Settings } from "./settings.ts";
import type { SourceHandle } from "./source-handle.ts";
import { planSource } from "./source-plan.ts";

/** The whole probe: its data plane, its MIB modules and its agent. */
export class Probe {
  readonly pipeline: Pipeline;
  readonly modules: Modules;
  /** Rejects when the probe cannot go on. It must still be stopped. */
  readonly failed: Promise<never>;
  private fail: (error: Error) => void = () => {};
  private readonly transactions = new Transactions();
  private readonly listeners: readonly Listener[];
  private isReady = false;

  /** Throws a Failure for settings that cannot work. Nothing runs before `start`. */
  constructor(
    private readonly settings: Settings,
    private readonly log: Log,
  ) {
    this.failed = new Promise((_, reject) => {
      this.fail = reject;
    });
    const { fcs, strictLengths, filter } = settings;
    const rules = { fcs, strictLengths, filter: filter === undefined ? undefined : compileFilter(filter) };
    this.pipeline = new Pipeline(settings.sources.map(planSource), rules, log, (error) => this.fail(error));

    const shared = {
      tree: new ObjectTree(),
      transactions: this.transactions,
      protocolClock: new MachineClock(),
      statistics: new AgentStatistics(),
    };
    this.modules = new Modules({
      ...shared,
      dataClock: this.pipeline.dataClock,
      sources: rowsBy(this.pipeline.sources, (source) => source.ifIndex),
      maxRows: settings.maxRows,
      maxControlRows: settings.maxControlRows,
      reclaimAfterMs: settings.reclaimAfterSeconds * 1000,
    });
    const agent = new Agent({
      ...shared,
      communities: settings.communities,
      maxBulkSize: settings.maxBulkSize,
      onFault: (error) => log("error", `a request failed: ${error instanceof Error ? error.stack : error}`),
    });
    this.listeners = settings.listen.map((endpoint) => new Listener(endpoint, agent, shared.protocolClock));
  }

  /** Where the agent answers, once it has started. */
  get endpoints(): Endpoint[] {
    return this.listeners.map(({ endpoint }) => endpoint);
  }

  /** Settles when the agent answers, every interface is open, and every file that is not paced has been counted. */
  async start(): Promise<void> {
    await Promise.race([this.failed, this.startParts()]);
    this.isReady = true;
  }

  async stop(): Promise<void> {
    for (const listener of this.listeners) listener.close();
    await this.pipeline.stop();
  }

  private async startParts(): Promise<void> {
    const { pipeline } = this;
    for (const source of pipeline.sources) source.on("failed", (failure) => void this.onSourceFailed(source, failure));
    pipeline.spawn();
    await this.createDefaultRows();
    for (const listener of this.listeners) await listener.open();
    await pipeline.start();
  }

  private async createDefaultRows(): Promise<void> {
    const collect = new Set(this.settings.collect);
    try {
      await this.transactions.run((transaction) => {
        for (const source of this.pipeline.sources) this.modules.createDefaultRows(transaction, source, collect);
      });
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      throw new Failure(`cannot create the default rows: ${error.message} (see --max-control-rows and --max-rows)`);
    }
  }

  /** A pipe or a replay that breaks later must not take with it what has been counted. */
  private async onSourceFailed(source: SourceHandle, failure: Failure): Promise<void> {
    const totals = await source.barrier();
    const hasMuchToLose = totals[Total.Frames] > 0n || this.pipeline.sources.length > 1;
    if (this.isReady && this.listeners.length > 0 && hasMuchToLose) {
      this.log("error", `${failure.message}; the source is down, and its counts stay`);
    } else {
      this.fail(failure);
    }
  }
}
