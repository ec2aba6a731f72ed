import { randomInt } from "node:crypto";
import { Total } from "../../capture/totals.ts";
import { createRings } from "../../memory/ring.ts";
import { leastOfTotals, sumOfTotals, Totals } from "../../memory/totals.ts";
import type { SourceTotals } from "../data-source.ts";
import {
  type AggregatorEvent,
  type BarrierChanges,
  CAPTURE_LANE,
  type CaptureCommand,
  type Mark,
} from "../messages.ts";
import type { Aggregator } from "./aggregator.ts";
import { type CaptureContext, CaptureThread } from "./capture-thread.ts";
import { SourceAnalysers } from "./source-analysers.ts";
import type { Supervision } from "./thread.ts";

/** 4 MiB: 150,000 frames, or 48,000 decoded ones. With less, the threads wait for each other more often. */
const RING_WORDS = 1 << 20;

/** The threads that a source is given. */
export interface WorkerSet {
  readonly captureWorkers: number;
  readonly aggregators: readonly Aggregator[];
  readonly supervision: Supervision;
}

/** Makes one source's capture workers and aggregators look like one of each. */
export class SourceThreads {
  readonly captures: readonly CaptureThread[];
  readonly analysers: SourceAnalysers;
  /** For each aggregator: its totals by ring, and the marks that it has passed but some other aggregator has not. */
  private readonly lanes: readonly { readonly totals: readonly Totals[]; readonly marks: Mark[] }[];
  private readonly restarts = { count: 0, withLoss: 0, lostFrames: 0 };

  constructor(
    context: Omit<CaptureContext, "replay" | "onRestart" | "deliver">,
    { captureWorkers, aggregators, supervision }: WorkerSet,
    private readonly onPause: (type: "paused" | "ended", time: number) => void,
    onAnalyserStopped: () => void,
  ) {
    const { ifIndex } = context.plan;
    const lanes = [...aggregators.keys()];
    // With one aggregator, the capture worker takes its share of the tables.
    const recordLanes = lanes.length > 1 ? lanes : [...lanes, CAPTURE_LANE];
    const send = (changes: BarrierChanges): void => {
      for (const { thread } of aggregators) thread.post(changes);
      this.command({ type: "barrier", changes });
    };
    this.analysers = new SourceAnalysers(ifIndex, recordLanes, send, onAnalyserStopped);
    const { barriers, deliver } = this.analysers;

    const bells = aggregators.map(({ doorbell }) => doorbell);
    const rings = createRings(captureWorkers, RING_WORDS, bells);
    const group = captureWorkers > 1 ? randomInt(2 ** 16) : undefined;
    const shared = {
      ...context,
      deliver,
      replay: (passed: number) => barriers.replay(passed),
      onRestart: () => this.noteRestart(0),
    };
    this.captures = rings.map(
      (ring, place) => new CaptureThread(shared, ring, group === undefined ? undefined : { group, place }, supervision),
    );

    this.lanes = aggregators.map(() => ({
      totals: rings.map(() => new Totals(Totals.allocate(Total.Count))),
      marks: [],
    }));
    for (const [lane, { totals, marks }] of this.lanes.entries()) {
      aggregators[lane].lanes.push({
        ifIndex,
        onEvent: (event) => this.onAggregatorEvent(event),
        replay() {
          const { current, toCome } = barriers.replay(marks.findLast((mark) => mark.type === "barrier")?.barrier);
          return { setup: { lane, rings, totals: totals.map(({ buffer }) => buffer), current }, toCome };
        },
      });
    }
  }

  command(command: CaptureCommand): void {
    for (const capture of this.captures) capture.command(command);
  }

  /** The totals that every lane has counted: for each ring, those of the lane that is furthest behind. */
  totals(): SourceTotals {
    const counted = this.captures.map((_, ring) => leastOfTotals(this.lanes.map(({ totals }) => totals[ring].read())));
    return this.withRestarts(sumOfTotals(counted));
  }

  private withRestarts(totals: SourceTotals): SourceTotals {
    totals[Total.Restarts] = BigInt(this.restarts.count);
    totals[Total.LostInTables] = BigInt(this.restarts.lostFrames);
    totals[Total.DropEvents] += BigInt(this.restarts.withLoss);
    return totals;
  }

  private noteRestart(lostFrames: number): void {
    this.restarts.count++;
    this.restarts.lostFrames += lostFrames;
    if (lostFrames > 0) this.restarts.withLoss++;
  }

  private onAggregatorEvent(event: AggregatorEvent): void {
    if (event.type === "restarted") {
      this.noteRestart(event.frames);
      return;
    }
    this.lanes[event.lane].marks.push(event);
    if (this.lanes.some(({ marks }) => marks.length === 0)) return;
    for (const { marks } of this.lanes) marks.shift();
    for (const { inbox } of this.captures) inbox.catchUp();
    if (event.type === "ended") this.captures[0].isReading = false;
    if (event.type === "barrier") this.analysers.barriers.acknowledge(this.withRestarts(event.totals));
    else this.onPause(event.type, event.time);
  }
}
