import type { DataClock, Timer } from "../clock/clock.ts";
import { inSlices } from "../clock/slices.ts";
import { type Ranked, Ranking } from "../memory/ranking.ts";
import type { Collection } from "./collection.ts";

export interface ReportRequest {
  /** Undefined if the table to rank is gone; the report is then empty. */
  collection(): Collection | undefined;
  readonly counter: number;
  readonly seconds: number;
  size(): number;
  /** Called with the result, unless the run was cancelled. */
  finish(entries: Ranked[], of: Collection | undefined): void;
}

/**
 * One top-N report, from its start to its result. On a data clock that stops, a report under way ends there, and
 * one that starts afterwards ranks all that the table has counted and is ready at once.
 */
export class ReportRun {
  readonly startedAt: number;
  private readonly timers: Timer[] = [];
  private baseline: { readonly of: Collection; readonly ranking: Ranking; readonly marked: Promise<void> } | undefined;
  private isOver = false;

  constructor(
    private readonly clock: DataClock,
    private readonly request: ReportRequest,
  ) {
    this.startedAt = clock.now();
  }

  /** Reaches 0 only when the result is there. */
  get secondsLeft(): number {
    if (this.isOver) return 0;
    const { seconds } = this.request;
    return Math.max(seconds - Math.floor((this.clock.now() - this.startedAt) / 1000), 1);
  }

  async start(): Promise<void> {
    const { clock, request } = this;
    if (clock.stopped) return this.end();
    const end = (): Promise<void> => this.end();
    this.timers.push(clock.at(this.startedAt + request.seconds * 1000, end), clock.atStop(end));
    const collection = request.collection();
    if (!collection) return;
    const ranking = new Ranking(collection.table, request.counter);
    this.baseline = { of: collection, ranking, marked: collection.catchUp().then(() => inSlices(ranking.markStart())) };
    await this.baseline.marked;
  }

  cancel(): void {
    this.isOver = true;
    this.baseline = undefined;
    for (const timer of this.timers) timer.cancel();
  }

  private async end(): Promise<void> {
    const { request, baseline } = this;
    for (const timer of this.timers) timer.cancel();
    const collection = request.collection();
    let entries: Ranked[] = [];
    if (collection) {
      // A table that was made anew during the report has counted nothing from before it.
      const ranking = baseline?.of === collection ? baseline.ranking : new Ranking(collection.table, request.counter);
      await Promise.all([baseline?.marked, collection.catchUp()]);
      entries = await inSlices(ranking.top(request.size()));
    }
    if (this.isOver) return;
    this.cancel();
    request.finish(entries, collection);
  }
}
