import { once } from "node:events";
import { availableParallelism } from "node:os";
import type { CountingRules } from "../../capture/counting-rules.ts";
import { judgeMirrors } from "../../capture/live/mirror-verdict.ts";
import type { DataClock } from "../../clock/clock.ts";
import { MachineClock } from "../../clock/machine-clock.ts";
import { releaseUnusedTables } from "../../memory/release.ts";
import type { SourcePlan } from "../source-plan.ts";
import { Aggregator } from "./aggregator.ts";
import { tuneEngine } from "./engine-flags.ts";
import { FileClock } from "./file-clock.ts";
import { SourceHandle } from "./source-handle.ts";
import { CHECK_INTERVAL_MS, type Supervision } from "./thread.ts";

const RELEASE_DELAY_MS = 1000;
/** All capture workers assess their mirror (SPAN) port at the same time. This is how long to wait for their results. */
const GATHER_VIEWS_MS = 500;

/**
 * Whether PACKET_FANOUT can spread the source over several workers. The kernel hashes a remote mirror or a pseudowire
 * as a single flow, and the pcap backend has only one reader.
 */
function canFanOut({ spec }: SourcePlan, rules: CountingRules): boolean {
  return spec.kind === "live" && spec.backend === "afpacket" && spec.medium === "ethernet" && !rules.tunnels;
}

/** The data plane: the sources with their capture workers, and the aggregators. */
export class Pipeline {
  readonly sources: readonly SourceHandle[];
  private readonly clock: FileClock | MachineClock;
  private readonly aggregators: readonly Aggregator[];
  private releaseTimer: NodeJS.Timeout | undefined;
  private judgeTimer: NodeJS.Timeout | undefined;
  private watchdog: NodeJS.Timeout | undefined;

  /**
   * If `workers` is given, every source is spread over that many aggregators, and an interface over as many capture
   * workers. Otherwise there is an aggregator for every two cores, and each source uses one of them.
   */
  constructor(
    plans: readonly SourcePlan[],
    rules: CountingRules,
    workers: number | undefined,
    supervision: Supervision,
  ) {
    this.clock = plans.every(({ kind }) => kind === "file") ? new FileClock() : new MachineClock();
    const count = workers ?? Math.min(plans.length, Math.max(Math.floor(availableParallelism() / 2), 1));
    this.aggregators = Array.from({ length: count }, () => new Aggregator(supervision));
    this.sources = plans.map((plan, index) => {
      // Rotate the list for each source, so that the sources' first analysers go to different aggregators.
      const inTurn = this.aggregators.map((_, lane) => this.aggregators[(index + lane) % count]);
      const captureWorkers = canFanOut(plan, rules) ? (workers ?? 1) : 1;
      const workerSet = { captureWorkers, aggregators: inTurn.slice(0, workers ?? 1), supervision };
      return new SourceHandle(plan, rules, workerSet, this.clock)
        .on("analyserStopped", () => this.releaseSoon())
        .on("judged", () => this.judgeSoon());
    });
  }

  get dataClock(): DataClock {
    return this.clock;
  }

  /** Starts the threads. Barriers work from now on, but no frame is read before `start`. */
  spawn(): void {
    const captures = this.sources.flatMap(({ threads }) => threads.captures);
    for (const { thread } of this.aggregators) thread.start();
    for (const capture of captures) capture.spawn();
    this.watchdog = setInterval(() => {
      for (const { thread } of [...this.aggregators, ...captures]) thread.check();
    }, CHECK_INTERVAL_MS).unref();
  }

  /** Settles when every interface is open and every file that is not paced has been counted. */
  async start(): Promise<void> {
    const { clock, sources } = this;
    if (sources.some(({ threads }) => threads.analysers.takeRecords)) tuneEngine("records");
    else tuneEngine(sources.some(({ medium }) => medium === "ethernet") ? "frames" : "cells");
    const waits: Promise<unknown>[] = clock instanceof FileClock ? [clock.drivenBy(sources)] : [];
    for (const source of sources) {
      if (source.kind === "file") waits.push(once(source, "ended"));
      else if (!source.plan.isPipe) waits.push(Promise.race([once(source, "open"), once(source, "ended")]));
      source.command({ type: "start" });
    }
    await Promise.all(waits);
  }

  async stop(): Promise<void> {
    clearTimeout(this.releaseTimer);
    clearTimeout(this.judgeTimer);
    clearInterval(this.watchdog);
    if (this.clock instanceof MachineClock) this.clock.close();
    await Promise.all([
      ...this.sources.map((source) => source.stop()),
      ...this.aggregators.map(({ thread }) => thread.stop()),
    ]);
  }

  /** Frees the tables that the main thread no longer refers to. */
  releaseSoon(): void {
    this.releaseTimer ??= setTimeout(() => {
      this.releaseTimer = undefined;
      releaseUnusedTables();
    }, RELEASE_DELAY_MS).unref();
  }

  private judgeSoon(): void {
    this.judgeTimer ??= setTimeout(() => {
      this.judgeTimer = undefined;
      const { sources } = this;
      const seen = sources.map(({ name, threads }) => ({ name, views: threads.captures.map(({ view }) => view) }));
      for (const [index, verdict] of judgeMirrors(seen).entries()) sources[index].setVerdict(verdict);
    }, GATHER_VIEWS_MS).unref();
  }
}
