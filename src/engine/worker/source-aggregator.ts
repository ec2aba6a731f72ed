import type { Heartbeat } from "../../memory/heartbeat.ts";
import { RingConsumer } from "../../memory/ring.ts";
import { sumOfTotals, Totals } from "../../memory/totals.ts";
import type { FeatureCode } from "../analyser.ts";
import type { AggregatorEvent, BarrierChanges, LaneSetup } from "../messages.ts";
import { DecodedWord, Message, RecordWord } from "../records.ts";
import { RecordAnalysers } from "./record-analysers.ts";

/** Keeps one busy ring from starving the others of its aggregator. */
const MESSAGES_PER_TURN = 64;

/** What an aggregator's thread offers each of its sources. */
export interface AggregatorContext {
  readonly code: FeatureCode;
  readonly heartbeat: Heartbeat;
  takeChanges(ifIndex: number, barrier: number): BarrierChanges;
  report(event: AggregatorEvent): void;
}

function recordWords({ kind }: RingConsumer): number {
  return kind === Message.Frames ? RecordWord.Words : DecodedWord.Words;
}

/** One lane of a source: it reads all of the source's rings, and is the one writer of its own totals and tables. */
export class SourceAggregator {
  private readonly origin: { readonly ifIndex: number; readonly lane: number };
  private readonly rings: readonly RingConsumer[];
  /** The rings that have reached a barrier, and wait for the other rings to reach it. */
  private readonly arrived = new Set<RingConsumer>();
  private readonly totals: readonly Totals[];
  private readonly analysers: RecordAnalysers;
  private lastBarrier: number;

  /** While a batch of ring i is being counted, the heartbeat's task is `firstTask + i`. */
  constructor(
    { lane, rings, totals, current }: LaneSetup,
    private readonly context: AggregatorContext,
    private readonly firstTask: number = 1,
  ) {
    this.origin = { ifIndex: current.ifIndex, lane };
    this.rings = rings.map((ring) => new RingConsumer(ring, lane));
    this.totals = totals.map((buffer) => new Totals(buffer));
    this.analysers = new RecordAnalysers(lane, this.rings[0].words, context.code);
    this.analysers.apply(current);
    this.lastBarrier = current.barrier;
  }

  get hasWork(): boolean {
    return this.rings.some((ring) => !ring.isEmpty && !this.arrived.has(ring));
  }

  /** Skips the batch in which the previous thread died: it is partly counted, and may have caused the crash. */
  skipUnfinished(): void {
    const ring: RingConsumer | undefined = this.rings[this.context.heartbeat.task - this.firstTask];
    const frames = ring?.peek() ? (ring.end - ring.start) / recordWords(ring) : 0;
    if (frames > 0) ring?.release();
    this.context.report({ ...this.origin, type: "restarted", frames });
  }

  /** Returns whether there was anything to do. */
  takeTurn(): boolean {
    let wasBusy = false;
    for (let i = 0; i < this.rings.length; i++) wasBusy = this.read(i) || wasBusy;
    return wasBusy;
  }

  private read(index: number): boolean {
    const ring = this.rings[index];
    const { heartbeat } = this.context;
    if (this.arrived.has(ring)) return false;
    let count = 0;
    for (; count < MESSAGES_PER_TURN && ring.peek(); count++) {
      if (ring.kind === Message.Frames || ring.kind === Message.DecodedFrames) {
        heartbeat.task = this.firstTask + index;
        this.analysers.onRecords(ring.start, ring.end, recordWords(ring));
        heartbeat.task = 0;
      } else if (ring.kind === Message.Tally) this.totals[index].add(ring.doubles, ring.start / 2);
      else {
        this.reachMark(ring, ring.doubles[ring.start / 2]);
        return true;
      }
      ring.release();
    }
    return count > 0;
  }

  private reachMark(ring: RingConsumer, value: number): void {
    const { context, origin, arrived } = this;
    if (ring.kind !== Message.Barrier) {
      context.report({ ...origin, type: ring.kind === Message.Paused ? "paused" : "ended", time: value });
    }
    // A capture worker that was restarted may mark the last barrier again.
    if (ring.kind !== Message.Barrier || value <= this.lastBarrier) {
      ring.release();
      return;
    }
    if (arrived.add(ring).size < this.rings.length) return;
    this.analysers.apply(context.takeChanges(origin.ifIndex, value));
    const totals = sumOfTotals(this.totals.map((each) => each.read()));
    context.report({ ...origin, type: "barrier", barrier: value, totals });
    this.lastBarrier = value;
    for (const each of arrived) each.release();
    arrived.clear();
    this.analysers.releaseTables();
  }
}
