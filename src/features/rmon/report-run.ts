import type { DataClock, Timer } from "../../clock/clock.ts";
import { USUAL_DELAY_MS } from "../../clock/pauses.ts";
import { type Punctuality, punctuality } from "../../clock/periodic.ts";
import { inSlices } from "../../clock/slices.ts";
import { type RankBy, type Ranked, Ranking } from "../../memory/ranking.ts";
import type { TableReader } from "../../memory/table-reader.ts";
import type { Need } from "../../snmp/control/memory-budget.ts";

const MAX_REPORT_SIZE = 10_000;

/** An entry is a few objects. The top-K scan holds up to twice a report's entries, and the last report is kept too. */
const ENTRY_OCTETS = 3 * 640;

/** The size of a report, if the memory budget has room for it. */
export function wantedSize({ requestedSize = 0 }: { readonly requestedSize?: number }): number {
  return Math.min(requestedSize, MAX_REPORT_SIZE);
}

/** For reports on a table of up to `rows` rows. Each row's serial and `counters` are noted at the start. */
export function reportNeed(values: { readonly requestedSize: number }, rows: number, counters: number): Need {
  return { octets: rows * 8 * (1 + counters), units: { wanted: wantedSize(values), octetsEach: ENTRY_OCTETS } };
}

export interface Rankable {
  readonly table: TableReader;
  /** Settles when the table has all that has arrived. */
  catchUp(): Promise<void>;
}

export interface ReportRequest {
  /** Undefined if the table to rank is gone; the report is then empty. */
  collection(): Rankable | undefined;
  readonly by: RankBy;
  /** On the data clock. It may be ahead, if no frame comes before it. */
  readonly startedAt: number;
  readonly seconds: number;
  size(): number;
  /** Called with the result, unless the run was cancelled. */
  finish(entries: Ranked[], of: Rankable | undefined, startedAt: number): void | Promise<void>;
}

/**
 * One top-N report, from its start to its result. When the data clock stops, a running report ends there; a report that
 * starts afterwards ranks the table's whole counts and is ready at once. A report whose start or end falls in a pause
 * of the process would not cover its duration, so it is restarted.
 */
export class ReportRun {
  startedAt: number;
  private readonly isOnTime: Punctuality;
  private timers: Timer[] = [];
  private baseline: { readonly of: Rankable; readonly ranking: Ranking; readonly marked: Promise<void> } | undefined;
  private isOver = false;

  constructor(
    private readonly clock: DataClock,
    private readonly request: ReportRequest,
  ) {
    this.startedAt = request.startedAt;
    this.isOnTime = punctuality(clock, 1000 * request.seconds);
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
    if (!this.isOnTime(this.startedAt)) return this.startAgain();
    const due = this.startedAt + request.seconds * 1000;
    this.timers = [
      clock.at(due, () => (this.isOnTime(due) ? this.end() : this.startAgain())),
      clock.atStop(() => this.end()),
    ];
    const collection = request.collection();
    if (!collection) return;
    const ranking = new Ranking(collection.table, request.by);
    this.baseline = { of: collection, ranking, marked: collection.catchUp().then(() => inSlices(ranking.markStart())) };
    await this.baseline.marked;
  }

  cancel(): void {
    this.isOver = true;
    this.baseline = undefined;
    for (const timer of this.timers) timer.cancel();
  }

  private startAgain(): void {
    const { clock } = this;
    for (const timer of this.timers) timer.cancel();
    this.baseline = undefined;
    this.startedAt = clock.now();
    const retry = clock.at(this.startedAt + USUAL_DELAY_MS, () => {
      this.startedAt = clock.now();
      return this.start();
    });
    this.timers = [retry];
  }

  private async end(): Promise<void> {
    const { request, baseline } = this;
    for (const timer of this.timers) timer.cancel();
    const collection = request.collection();
    let entries: Ranked[] = [];
    if (collection) {
      // A table that was recreated during the report holds only counts from within it, so it needs no baseline.
      const ranking = baseline?.of === collection ? baseline.ranking : new Ranking(collection.table, request.by);
      await Promise.all([baseline?.marked, collection.catchUp()]);
      entries = await inSlices(ranking.top(request.size()));
    }
    if (this.isOver) return;
    if (!this.isOnTime()) return this.startAgain();
    this.cancel();
    await request.finish(entries, collection, this.startedAt);
  }
}
