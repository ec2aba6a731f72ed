import type { DataClock, Timer } from "../../clock/clock.ts";
import { inSlices, type Work } from "../../clock/slices.ts";
import type { DataSource } from "../../engine/data-source.ts";
import type { Exchange } from "../flows/exchange.ts";
import type { FlowReader, FlowStream } from "../flows/flow-stream.ts";
import { FlowCounter, Side } from "../flows/worker/flow-layout.ts";
import { NO_PROTOCOL, type ProtocolDirectory } from "../rmon2/protocol-directory.ts";
import type { ArtSettings } from "./art-mib.ts";
import { Interval, timeoutUsOf } from "./interval.ts";
import { ReportRows } from "./report-rows.ts";

const DAY_MS = 86_400_000;

export interface Report {
  readonly interval: Interval;
  readonly pairs: ReportRows;
  readonly servers: ReportRows;
}

/** What a control row works with. */
export interface ArtContext {
  readonly source: DataSource;
  readonly clock: DataClock;
  readonly flows: FlowStream;
  readonly directory: ProtocolDirectory;
  /** Of the pairs of an interval, and of its servers. */
  readonly rowLimit: number;
}

/** `skipped` is the number of empty reports before this one that were not made. */
type Publish = (report: Report, skipped: number) => void;

function* reportOn(interval: Interval): Work<Report> {
  return { interval, pairs: yield* ReportRows.of(interval.pairs), servers: yield* ReportRows.of(interval.servers) };
}

/** One interval after the other, from a SET of artControlTimeRemaining to the next. */
export class ArtRun implements FlowReader {
  readonly longestWaitUs: number;
  private readonly period: number;
  private collecting: Interval | undefined;
  /** The interval whose report is being sorted. */
  private closing: Interval | undefined;
  private due = Number.POSITIVE_INFINITY;
  private timers: Timer[] = [];
  private unsubscribe: (() => void) | undefined;
  private dropped = 0;
  private lostBefore = 0;

  constructor(
    private readonly context: ArtContext,
    private readonly settings: ArtSettings,
    private readonly publish: Publish,
  ) {
    this.period = 1000 * settings.timeRemaining;
    this.longestWaitUs = timeoutUsOf(settings);
  }

  /** Reaches 0 only when no report is to come. */
  get secondsLeft(): number {
    if (!this.unsubscribe) return 0;
    const seconds = Math.ceil((this.due - this.context.clock.now()) / 1000);
    return Math.min(Math.max(seconds, 1), this.settings.timeRemaining);
  }

  /** The exchanges that found no room, here or on their way from the workers. */
  get droppedFrames(): number {
    return this.dropped + (this.unsubscribe ? this.lostOnTheWay() - this.lostBefore : 0);
  }

  async start(): Promise<void> {
    const { clock, flows, source } = this.context;
    if (this.period === 0 || clock.stopped) return;
    this.lostBefore = this.lostOnTheWay();
    this.unsubscribe = flows.subscribe(this, source);
    // The octets that flows still hold from before belong in no report.
    await flows.settle(source);
    if (clock.stopped) return this.stop();
    const now = clock.now();
    this.collecting = this.intervalFrom(now);
    this.closeAt(now + this.delayAt(now) + this.period, 0);
  }

  stop(): void {
    this.dropped = this.droppedFrames;
    this.unsubscribe?.();
    this.unsubscribe = this.collecting = this.closing = undefined;
    this.cancelTimers();
  }

  onExchange(exchange: Exchange): void {
    const { collecting } = this;
    const { ipVersion, protocol } = exchange;
    if (!collecting || protocol === null) return;
    const localIndex = this.context.directory.timedProtocolOf(ipVersion, protocol, exchange.port(Side.Server));
    if (localIndex !== NO_PROTOCOL && !collecting.count(exchange, localIndex)) this.dropped++;
  }

  forget(localIndex: number): void {
    this.collecting?.forget(localIndex);
    this.closing?.forget(localIndex);
  }

  /**
   * A port's countdown waits until it is a whole number of periods before midnight UTC. Other sources' does not, so
   * that a short capture falls in one report.
   */
  private delayAt(now: number): number {
    const { kind, timeOfDayAtZero } = this.context.source;
    return kind === "live" ? ((DAY_MS - ((timeOfDayAtZero + now) % DAY_MS)) % DAY_MS) % this.period : 0;
  }

  private closeAt(due: number, skipped: number): void {
    const { clock } = this.context;
    const close = (): Promise<void> => this.close(skipped);
    this.due = due;
    this.timers = [clock.at(due, close), clock.atStop(close)];
  }

  private async close(skipped: number): Promise<void> {
    const { clock, flows, source } = this.context;
    const { due, period } = this;
    this.cancelTimers();
    await flows.settle(source);
    const interval = this.collecting;
    if (!interval) return;
    // Of the empty reports in a long gap between a file's frames, only the last could ever be read.
    const silent = Math.max(Math.floor((clock.silentUntil - due) / period) - 1, 0);
    // After a pause of the process, the intervals keep their alignment.
    const missed = Math.max(Math.floor((clock.settledUntil - due) / period), 0);
    this.closing = interval;
    this.collecting = this.intervalFrom(clock.settledUntil + silent * period);
    const report = await inSlices(reportOn(interval));
    if (!this.closing) return;
    this.closing = undefined;
    this.publish(report, skipped);
    if (clock.stopped) this.stop();
    else this.closeAt(due + (1 + silent + missed) * period, silent);
  }

  private intervalFrom(time: number): Interval {
    return new Interval(time, this.settings, this.context.rowLimit);
  }

  private cancelTimers(): void {
    for (const timer of this.timers) timer.cancel();
  }

  private lostOnTheWay(): number {
    return Number(this.context.flows.count(this.context.source, FlowCounter.LostExchanges) ?? 0);
  }
}
