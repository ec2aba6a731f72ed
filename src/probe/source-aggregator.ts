import { DecodedWord, Message, RecordWord } from "../capture/records.ts";
import { RingConsumer } from "../memory/ring.ts";
import { Totals } from "../memory/totals.ts";
import { CollectorSet } from "./collector-set.ts";
import type { AggregatorEvent, AggregatorSetup, BarrierOrders } from "./messages.ts";

/** Keeps one busy source from starving the others of its aggregator. */
const MESSAGES_PER_TURN = 64;

/** The consuming end of one source's ring, and the one writer of that source's totals and large tables. */
export class SourceAggregator {
  private readonly ifIndex: number;
  private readonly ring: RingConsumer;
  private readonly totals: Totals;
  private readonly collectors: CollectorSet;

  constructor(
    source: AggregatorSetup["sources"][number],
    private readonly takeOrders: (ifIndex: number, barrier: number) => BarrierOrders,
    private readonly report: (event: AggregatorEvent) => void,
  ) {
    this.ifIndex = source.ifIndex;
    this.ring = new RingConsumer(source.ring);
    this.collectors = new CollectorSet("aggregator", this.ring.words);
    this.totals = new Totals(source.totals);
  }

  get hasWork(): boolean {
    return !this.ring.isEmpty;
  }

  /** Returns whether there was anything to do. */
  takeTurn(): boolean {
    const { ring, collectors } = this;
    let count = 0;
    for (; count < MESSAGES_PER_TURN && ring.peek(); count++) {
      if (ring.kind === Message.Frames) collectors.count(ring.start, ring.end, RecordWord.Words);
      else if (ring.kind === Message.DecodedFrames) collectors.count(ring.start, ring.end, DecodedWord.Words);
      else if (ring.kind === Message.Tally) this.totals.add(ring.doubles, ring.start / 2);
      else this.passMark(ring.kind, ring.doubles[ring.start / 2]);
      ring.release();
    }
    return count > 0;
  }

  private passMark(kind: Message, value: number): void {
    const { ifIndex } = this;
    if (kind !== Message.Barrier) {
      this.report({ ifIndex, type: kind === Message.Paused ? "paused" : "ended", time: value });
      return;
    }
    this.collectors.obey(this.takeOrders(ifIndex, value));
    this.report({ ifIndex, type: "barrier", barrier: value, totals: this.totals.read() });
    this.collectors.tidy();
  }
}
