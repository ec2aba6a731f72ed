import { once } from "node:events";
import { availableParallelism } from "node:os";
import { setFlagsFromString } from "node:v8";
import { Worker } from "node:worker_threads";
import type { CountingRules } from "../capture/recorder.ts";
import type { DataClock } from "../clock/clock.ts";
import { MachineClock } from "../clock/machine-clock.ts";
import { installedPath } from "../installation.ts";
import { Doorbell } from "../memory/doorbell.ts";
import { releaseUnusedTables } from "../memory/release.ts";
import { FileClock } from "./file-clock.ts";
import type { Log } from "./log.ts";
import type { AggregatorEvent, AggregatorSetup, CaptureSetup } from "./messages.ts";
import { SourceHandle } from "./source-handle.ts";
import type { SourcePlan } from "./source-plan.ts";

const RELEASE_DELAY_MS = 1000;
/**
 * Lets V8 compile all that happens to a frame into one loop. Its own budget, 920, ends half-way. More than this
 * costs more in compiling than it gains.
 */
const INLINING_BUDGET = 3000;

/** The data plane: a capture worker for each source, and aggregators that share the sources among them. */
export class Pipeline {
  readonly sources: readonly SourceHandle[];
  private readonly clock: FileClock | MachineClock;
  private readonly doorbells: readonly Doorbell[];
  private readonly aggregators: Worker[] = [];
  private releaseTimer: NodeJS.Timeout | undefined;

  /** `onCrash` is told of a worker that died, after which the counts are frozen. */
  constructor(
    plans: readonly SourcePlan[],
    private readonly rules: CountingRules,
    log: Log,
    private readonly onCrash: (error: Error) => void,
  ) {
    this.clock = plans.every(({ kind }) => kind === "file") ? new FileClock() : new MachineClock();
    const aggregators = Math.min(plans.length, Math.max(Math.floor(availableParallelism() / 2), 1));
    this.doorbells = Array.from({ length: aggregators }, () => new Doorbell());
    this.sources = plans.map(
      (plan, place) => new SourceHandle(plan, this.doorbells[place % aggregators], this.clock, log),
    );
  }

  get dataClock(): DataClock {
    return this.clock;
  }

  /** Starts the threads. Barriers work from now on, but no frame is read before `start`. */
  spawn(): void {
    const { clock, doorbells } = this;
    const clockOrigin = clock instanceof MachineClock ? clock.origin : undefined;
    for (const [place, doorbell] of doorbells.entries()) {
      const own = this.sources.filter((_, sourcePlace) => sourcePlace % doorbells.length === place);
      const setup = { doorbell: doorbell.buffer, sources: own.map((source) => source.aggregatorSetup) };
      const aggregator = this.spawnWorker("aggregator-worker", setup);
      this.aggregators.push(aggregator);
      aggregator.on("message", (event: AggregatorEvent) =>
        own.find(({ ifIndex }) => ifIndex === event.ifIndex)?.onAggregatorEvent(event),
      );
      for (const source of own) {
        source.connect(aggregator, (capture) => this.spawnWorker("capture-worker", capture), this.rules, clockOrigin);
        source.on("detached", () => this.releaseSoon());
      }
    }
  }

  /** Settles when every interface is open and every file that is not paced has been counted. */
  async start(): Promise<void> {
    // Set only now: a changed flag voids the code cache that the threads start from.
    setFlagsFromString(`--max-inlined-bytecode-size-cumulative=${INLINING_BUDGET}`);
    const { clock, sources } = this;
    const waits: Promise<unknown>[] = clock instanceof FileClock ? [clock.follow(sources)] : [];
    for (const source of sources) {
      if (source.kind === "file") waits.push(once(source, "ended"));
      else if (!source.plan.isPipe) waits.push(Promise.race([once(source, "open"), once(source, "ended")]));
      source.command({ type: "start" });
    }
    await Promise.all(waits);
  }

  async stop(): Promise<void> {
    clearTimeout(this.releaseTimer);
    if (this.clock instanceof MachineClock) this.clock.close();
    await Promise.all([
      ...this.sources.map((source) => source.stop()),
      ...this.aggregators.map((aggregator) => aggregator.terminate()),
    ]);
  }

  private spawnWorker(name: string, workerData: AggregatorSetup | CaptureSetup): Worker {
    return new Worker(installedPath(`dist/${name}.cjs`), { name, workerData }).on("error", this.onCrash);
  }

  /** Frees the tables that the main thread no longer refers to. */
  releaseSoon(): void {
    this.releaseTimer ??= setTimeout(() => {
      this.releaseTimer = undefined;
      releaseUnusedTables();
    }, RELEASE_DELAY_MS).unref();
  }
}
