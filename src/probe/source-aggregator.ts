import { DecodedWord, Message, RecordWord } from "../capture/records.ts";
import { releaseUnusedTables } from "../memory/release.ts";
import { RingConsumer } from "../memory/ring.ts";
import { Totals } from "../memory/totals.ts";
import type { Collector } from "../modules/collector.ts";
import { loadCollector } from "./collector-loader.ts";
import type { AggregatorEvent, AggregatorSetup, BarrierOrders } from "./messages.ts";

/** Keeps one busy source from starving the others of its aggregator. */
const MESSAGES_PER_TURN = 64;

/** The consuming end of one source's ring, and the one writer of that source's tables and totals. */
export class SourceAggregator {
  private readonly ifIndex: number;
  private readonly ring: RingConsumer;
  private readonly totals: Totals;
  private readonly collectorsById = new Map<number, Collector>();
  private collectors: Collector[] = [];

  constructor(
    source: AggregatorSetup["sources"][number],
    private readonly takeOrders: (ifIndex: number, barrier: number) => BarrierOrders,
    private readonly report: (event: AggregatorEvent) => void,
  ) {
    this.ifIndex = source.ifIndex;
    this.ring = new RingConsumer(source.ring);
    this.totals = new Totals(source.totals);
  }

  get hasWork(): boolean {
    return !this.ring.isEmpty;
  }

  /** Returns whether there was anything to do. */
  takeTurn(): boolean {
    const { ring } = this;
    let count = 0;
    for (; count < MESSAGES_PER_TURN && ring.peek(); count++) {
      if (ring.kind === Message.Frames) this.countFrames(RecordWord.Words);
      else if (ring.kind === Message.DecodedFrames) this.countFrames(DecodedWord.Words);
      else if (ring.kind === Message.Tally) this.totals.add(ring.doubles, ring.start / 2);
      else this.passMark(ring.kind, ring.doubles[ring.start / 2]);
      ring.release();
    }
    return count > 0;
  }

  private countFrames(step: number): void {
    const { ring, collectors } = this;
    for (let i = 0; i < collectors.length; i++) collectors[i].count(ring.start, ring.end, step);
  }

  private passMark(kind: Message, value: number): void {
    const { ifIndex } = this;
    if (kind !== Message.Barrier) {
      this.report({ ifIndex, type: kind === Message.Paused ? "paused" : "ended", time: value });
      return;
    }
    const hasDetached = this.obey(this.takeOrders(ifIndex, value));
    this.report({ ifIndex, type: "barrier", barrier: value, totals: this.totals.read() });
    if (hasDetached) releaseUnusedTables();
  }

  private obey({ attach, tell, detach }: BarrierOrders): boolean {
    for (const [id, spec] of attach) this.collectorsById.set(id, loadCollector(spec, this.ring.words));
    for (const [id, order] of tell) this.collectorsById.get(id)?.obey?.(order);
    for (const id of detach) this.collectorsById.delete(id);
    this.collectors = [...this.collectorsById.values()];
    return detach.length > 0;
  }
}
