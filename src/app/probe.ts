import { once } from "node:events";
import { existsSync } from "node:fs";
import { Total } from "../capture/totals.ts";
import { MachineClock } from "../clock/machine-clock.ts";
import type { Boot, FeatureContext } from "../engine/feature/context.ts";
import { FeatureSet } from "../engine/feature/feature-set.ts";
import type { SourcePlan } from "../engine/source-plan.ts";
import { Pipeline } from "../engine/threads/pipeline.ts";
import type { SourceHandle } from "../engine/threads/source-handle.ts";
import type { Failure } from "../failure.ts";
import { FEATURE_LIST, SERVED_MODULES } from "../features/catalogue.ts";
import { FEATURES, type FeatureSettings } from "../features/features.ts";
import type { Log } from "../log.ts";
import { Policy } from "../snmp/access/policy.ts";
import { Inbox } from "../snmp/agent/inbox.ts";
import { Listener } from "../snmp/agent/listener.ts";
import { AgentStatistics } from "../snmp/agent/statistics.ts";
import { MemoryBudget } from "../snmp/control/memory-budget.ts";
import { ObjectTree } from "../snmp/tree/object-tree.ts";
import { rowsBy } from "../snmp/tree/row-sources.ts";
import { Transactions } from "../snmp/tree/transaction.ts";
import type { Endpoint } from "../snmp/wire/endpoint.ts";
import { addressSpaceWarning, checkAddressSpace } from "./address-space.ts";
import { createAgent } from "./agent-setup.ts";
import { memoryLimitOf } from "./config/memory-limit.ts";
import type { Settings } from "./config/settings.ts";
import { countingRules } from "./counting-rules.ts";
import { swapDefaultRows } from "./medium-change.ts";
import { MetricsService } from "./metrics-service.ts";
import { planSources } from "./source-plan.ts";
import { applyStartingSettings } from "./start-up.ts";
import { SavedState } from "./state/saved-state.ts";
import { stateFileIn } from "./state/state-folder.ts";
import { WebService } from "./web-service.ts";

/** Lets the answer to the request go out. */
const RESTART_DELAY_MS = 100;

const FINISH_SECONDS = 10;

/** The whole probe: its data plane, its features and its agent. */
export class Probe {
  readonly pipeline: Pipeline;
  readonly features: FeatureSet<FeatureSettings>;
  readonly web: WebService;
  /** Rejects when the probe cannot go on. It must still be stopped. */
  readonly failed: Promise<never>;
  /** Settles when a manager has asked for a restart, which is the caller's to do. */
  readonly restartWanted: Promise<Boot>;
  private fail: (error: Error) => void = () => {};
  readonly context: FeatureContext;
  private readonly metrics: MetricsService;
  private readonly listeners: readonly Listener[];
  private readonly inbox: Inbox;
  private readonly protocolClock = new MachineClock();
  private isReady = false;
  private isStopping = false;
  /** The step of the start that is under way, or the last one. */
  private step: Promise<unknown> = Promise.resolve();

  /** Throws a Failure for settings that cannot work. Nothing runs before `start`. */
  constructor(
    private readonly settings: Settings,
    private readonly log: Log,
    private readonly state: SavedState = new SavedState(log),
    plans: readonly SourcePlan[] = planSources(settings, (specs) => state.numberSources(specs)),
  ) {
    this.failed = new Promise((_, reject) => {
      this.fail = reject;
    });
    let restart: (boot: Boot) => void;
    this.restartWanted = new Promise((resolve) => {
      restart = resolve;
    });
    const rules = countingRules(settings);
    this.pipeline = new Pipeline(plans, rules, settings.workers, { log, giveUp: (failure) => this.fail(failure) });

    const { protocolClock } = this;
    this.context = {
      tree: new ObjectTree(),
      controlTables: new Map(),
      transactions: new Transactions(protocolClock, state),
      memory: new MemoryBudget(memoryLimitOf(settings), () => this.pipeline.releaseSoon()),
      statistics: new AgentStatistics(),
      policy: new Policy(settings.access, SERVED_MODULES),
      engine: state.bootEngine(protocolClock, settings.engineId),
      protocolClock,
      dataClock: this.pipeline.dataClock,
      sources: rowsBy(this.pipeline.sources, (source) => source.ifIndex),
      maxRows: settings.maxRows,
      maxControlRows: settings.maxControlRows,
      reclaimAfterMs: settings.reclaimAfter * 1000,
      mibs: SERVED_MODULES,
      savesState: state.isKept,
      stateFile: (name) => state.file(name),
      strictLengths: settings.strictLengths,
      restart: (boot) => setTimeout(() => restart(boot), RESTART_DELAY_MS),
      ownEndpoint: () => this.endpoints[0] ?? { address: "0.0.0.0", port: 0 },
      warn: (message) => log("warn", message),
    };
    this.features = new FeatureSet(FEATURE_LIST, this.context, settings);
    this.metrics = new MetricsService(settings, this.features, log);
    this.web = new WebService(settings, this.features, this.metrics, log);
    const agent = createAgent(this.context, FEATURES.system.of(this.context), settings.maxBulkSize, log);
    this.inbox = new Inbox(protocolClock, this.context.statistics);
    this.listeners = settings.listen.map((endpoint) => new Listener(endpoint, agent, this.inbox, protocolClock));
  }

  /** Where the agent answers, once it has started. */
  get endpoints(): Endpoint[] {
    return this.listeners.map(({ endpoint }) => endpoint);
  }

  /**
   * Settles when the agent answers, every interface is open, and every file that is not paced has been counted.
   * After `stop` it starts nothing more, and may never settle.
   */
  async start(): Promise<void> {
    await Promise.race([this.failed, this.startParts()]);
    this.isReady = true;
    const warning = addressSpaceWarning();
    if (warning) this.log("warn", warning);
  }

  /** In place of `start`: makes the starting rows, but opens no source or port. Throws a Failure. */
  async tryRows(): Promise<void> {
    await Promise.race([this.failed, this.makeRows()]);
  }

  /** It may be called at any moment of `start`. */
  async stop(): Promise<void> {
    this.isStopping = true;
    // Wait for the current step, so that what it opens can be closed. After a failure it may be stuck on a dead thread.
    await Promise.race([this.step, this.failed]).catch(() => {});
    for (const listener of this.listeners) listener.close();
    await Promise.all([this.web.stop(), this.metrics.stop()]);
    await this.finishFeatures();
    this.features.stop();
    this.inbox.close();
    this.protocolClock.close();
    this.context.transactions.close();
    await this.pipeline.stop();
  }

  private async finishFeatures(): Promise<void> {
    let timer: NodeJS.Timeout | undefined;
    const timeout = new Promise<void>((resolve) => {
      timer = setTimeout(() => {
        this.log(
          "warn",
          `stopping before all that was counted is handed over, which took more than ${FINISH_SECONDS} s`,
        );
        resolve();
      }, 1000 * FINISH_SECONDS);
    });
    await Promise.race([this.failed, this.features.finish(), timeout]).catch(() => {});
    clearTimeout(timer);
  }

  private async startParts(): Promise<void> {
    const { pipeline, context } = this;
    for (const source of pipeline.sources) source.on("failed", (failure) => void this.onSourceFailed(source, failure));
    for (const source of pipeline.sources) {
      source.onMediumChange(() => swapDefaultRows(context, source, this.settings, this.state));
    }
    await this.makeRows();
    for (const listener of this.listeners) await this.runStep(() => listener.open());
    await this.runStep(() => this.web.start());
    await this.runStep(() => this.features.start());
    await this.runStep(() => this.metrics.start());
    if (this.isStopping) return;
    // A stop need not wait for a file to be counted. It must wait for an interface to open, since only then is it
    // known which offloads to restore.
    await Promise.all([this.runStep(() => this.interfacesOpen()), pipeline.start()]);
    await this.runStep(() => context.transactions.inTurn(() => this.state.saveStart()));
  }

  private async makeRows(): Promise<void> {
    const { pipeline, context, settings, state } = this;
    if (this.isStopping) return;
    const captureWorkers = pipeline.sources.flatMap(({ threads }) => threads.captures).length;
    checkAddressSpace(captureWorkers + (settings.workers ?? 1));
    pipeline.spawn();
    await this.runStep(() => state.saveEngine(this.mustSaveEngine()));
    await this.runStep(() => applyStartingSettings(context, settings, state));
  }

  /**
   * A boots count that is used twice lets SNMPv3 messages be replayed. That cannot happen to a random engine ID which
   * has never been saved: the next process draws another.
   */
  private mustSaveEngine(): boolean {
    const { engineId, stateDir } = this.settings;
    const isIdKept = engineId !== undefined || (stateDir !== undefined && existsSync(stateFileIn(stateDir)));
    return isIdKept && this.context.policy.users.length > 0;
  }

  private interfacesOpen(): Promise<unknown> {
    const interfaces = this.pipeline.sources.filter(({ kind }) => kind === "live");
    return Promise.all(interfaces.map((source) => Promise.race([once(source, "open"), once(source, "ended")])));
  }

  private async runStep(step: () => Promise<unknown>): Promise<void> {
    if (this.isStopping) return;
    this.step = step();
    await this.step;
  }

  /** A pipe or a replay that fails after the start does not stop the probe, which would lose what has been counted. */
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
