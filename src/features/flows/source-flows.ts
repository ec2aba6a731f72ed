import { adviseHugePages } from "../../capture/addon.ts";
import type { Clock } from "../../clock/clock.ts";
import type { AnalyserHandle } from "../../engine/analyser.ts";
import type { DataSource } from "../../engine/data-source.ts";
import type { Fill } from "../../engine/dataset/dataset.ts";
import { Counters } from "../../memory/counters.ts";
import type { RingConsumer } from "../../memory/ring.ts";
import { Exchange } from "./exchange.ts";
import type { FlowLabeller } from "./flow-labeller.ts";
import type { AllFlowOptions } from "./flow-options.ts";
import { FlowRecord } from "./flow-record.ts";
import { type FlowReader, LONGEST_WAIT_US, type MirrorFaults } from "./flow-stream.ts";
import { MirrorJudge } from "./mirror-judge.ts";
import { RecentFlows } from "./recent-flows.ts";
import { flowAnalyser } from "./worker/flow-analyser.ts";
import type { FlowCommand, FlowConfig } from "./worker/flow-config.ts";
import {
  createSharedFlows,
  EndReason,
  FlowCounter,
  FlowEvent,
  FlowStatus,
  RESPONSE_TIMEOUT_US,
  type SharedFlows,
  VISIT_TICKS,
} from "./worker/flow-layout.ts";

/** For a file of which only whole flows are wanted. Nobody waits for its records, or asks for a flow's rate. */
const RARE_VISIT_TICKS = 3000;

/** How often a mirror is judged. A file is judged once, as a whole. */
const JUDGE_EVERY_MS = 10_000;

/** The main thread's side of one source's flow table, from its start to its stop. */
export class SourceFlows {
  readonly shards: readonly SharedFlows[];
  readonly recent = new RecentFlows();
  private readonly mirror: MirrorJudge;
  private readonly counters: readonly Counters[];
  private readonly analyser: AnalyserHandle<FlowConfig, FlowCommand>;
  private readonly record = new FlowRecord((record) => this.labeller.labelsOf(record));
  private readonly exchange = new Exchange();
  /** A file or a pipe loses nothing, so it waits for the readers. */
  private readonly isLossless: boolean;
  private readers: readonly FlowReader[] = [];
  private shardLimit = 0;
  private isRunning = false;
  private judgeAt = 0;

  /** Reserves address space for `capacity` flows, and has no other effect. */
  constructor(
    readonly source: DataSource,
    capacity: number,
    keepsMacs: boolean,
    private readonly options: AllFlowOptions,
    readonly labeller: FlowLabeller,
    private readonly clock: Clock,
    onFault: (fault: keyof MirrorFaults) => void,
  ) {
    this.shards = Array.from({ length: source.shards }, (_, shard) =>
      createSharedFlows(this.shareOf(capacity), keepsMacs, shard),
    );
    this.counters = this.shards.map(({ counters }) => new Counters(counters));
    this.analyser = source.analyser(flowAnalyser, (type, message) => this.onEvent(type, message));
    this.mirror = new MirrorJudge((counter) => Number(this.count(counter)), onFault);
    this.isLossless = source.kind === "file" || source.kind === "pipe";
  }

  get fill(): Fill {
    const statuses = this.shards.map(({ status }) => new Int32Array(status));
    const size = statuses.reduce((sum, status) => sum + status[FlowStatus.Size] - status[FlowStatus.TimeWait], 0);
    return { size, limit: this.shardLimit * this.shards.length, evictions: this.count(FlowCounter.Evicted) };
  }

  get mirrorFaults(): MirrorFaults {
    if (this.source.kind !== "file") this.judgeIfDue();
    return this.mirror.faults;
  }

  count(counter: FlowCounter): bigint {
    return this.counters.reduce((sum, shard) => sum + shard.read(counter), 0n);
  }

  start(limit: number): Promise<void> {
    for (const { rows, index } of this.shards) adviseHugePages(rows, index);
    this.shardLimit = this.shareOf(limit);
    this.isRunning = true;
    return this.analyser.run(this.config());
  }

  /** Every flow gets its last record. */
  stop(): Promise<void> {
    this.isRunning = false;
    return this.analyser.stop();
  }

  /** Like `stop`, but even a live port waits until its records are taken. */
  async finish(): Promise<void> {
    await Promise.all([this.analyser.send("keepAll"), this.stop()]);
  }

  settle(): Promise<void> {
    return this.analyser.send("settle");
  }

  setReaders(readers: readonly FlowReader[]): void {
    this.readers = readers;
    if (this.isRunning) void this.analyser.run(this.config());
  }

  private judgeIfDue(): void {
    const now = this.clock.now();
    if (now < this.judgeAt) return;
    this.judgeAt = now + JUDGE_EVERY_MS;
    this.mirror.judge();
  }

  private shareOf(rows: number): number {
    return Math.max(Math.floor(rows / this.source.shards), 1);
  }

  private config(): FlowConfig {
    const { options, readers } = this;
    const longestWaitUs = Math.max(RESPONSE_TIMEOUT_US, ...readers.map((reader) => reader.longestWaitUs ?? 0));
    return {
      shards: this.shards,
      limit: this.shardLimit,
      idleSeconds: options.flowTimeout,
      tcpIdleSeconds: options.tcpTimeout,
      hasActiveRecords: !options.wholeFlows,
      readsNames: options.collect.includes("names"),
      visitTicks: options.wholeFlows && this.source.kind === "file" ? RARE_VISIT_TICKS : VISIT_TICKS,
      followsTimestamps: this.isLossless,
      followsDataClock: this.source.kind !== "file",
      wantsExchanges: readers.some((reader) => reader.onExchange),
      longestWaitUs: Math.min(longestWaitUs, LONGEST_WAIT_US),
    };
  }

  private onEvent(type: FlowEvent, { words, start }: RingConsumer): Promise<unknown> | undefined {
    const { readers, source } = this;
    if (type === FlowEvent.Ended) return this.drain();
    if (type === FlowEvent.Name) return void this.labeller.onName(words, start);
    if (type === FlowEvent.Exchange) {
      const exchange = this.exchange.moveTo(words, start, source.ifIndex);
      for (const reader of readers) reader.onExchange?.(exchange, source);
      return undefined;
    }
    const record = this.record.moveTo(words, start, source.ifIndex);
    if (source.kind !== "file") this.judgeIfDue();
    let hold: Promise<unknown> | undefined;
    for (const reader of readers) {
      reader.onRecord?.(record, source);
      if (this.isLossless) hold ??= reader.backpressure?.();
    }
    if (record.endReason !== EndReason.Active) {
      // The commands that want whole flows have no page that could show the recent ones.
      if (!this.options.wholeFlows) this.recent.add(record);
      this.labeller.forget(record);
    }
    return hold;
  }

  private drain(): Promise<unknown> | undefined {
    this.mirror.judge();
    const drains = this.readers.flatMap((reader) => reader.drain?.() ?? []);
    return this.isLossless && drains.length > 0 ? Promise.all(drains) : undefined;
  }
}
