import { Total } from "../../../capture/totals.ts";
import { toTicks } from "../../../clock/clock.ts";
import { every, type Punctuality } from "../../../clock/periodic.ts";
import { Ethernet } from "../../../codec/ethernet.ts";
import type { SourceTotals } from "../../../engine/data-source.ts";
import type { FeatureContext } from "../../../engine/feature/context.ts";
import { sourceAt, sourceCheck } from "../../../engine/feature/source-column.ts";
import { ControlRows } from "../../../snmp/control/control-rows.ts";
import type { RowValues } from "../../../snmp/control/control-table.ts";
import { rowsUnder } from "../../../snmp/tree/row-sources.ts";
import { serveTable } from "../../../snmp/tree/serve.ts";
import { controlRowIndex, wrapsOf } from "../collection.ts";
import { noneDropped } from "../rmon2-conventions.ts";
import { commonStatistics } from "../statistics/statistics.ts";
import { BucketKeeper } from "./bucket-keeper.ts";
import { etherHistory, etherHistoryHc, historyControl, historyControl2 } from "./history-mib.ts";

type Values = RowValues<typeof historyControl>;

/** A week of one-minute intervals fits. */
const MAX_BUCKETS = 10_080;
/** Twice a bucket's size, since a NumberedLog frees dropped entries only in batches. */
const BUCKET_OCTETS = 2 * (400 + 8 * Total.Count);

export interface Bucket {
  /** In ticks. */
  readonly start: number;
  readonly counts: SourceTotals;
  readonly utilization: number;
}

function wanted({ bucketsRequested = MAX_BUCKETS }: Partial<Values>): number {
  return Math.min(bucketsRequested, MAX_BUCKETS);
}

function utilization(counts: SourceTotals, capacityInBits: number): number {
  const bits = 8 * (Number(counts[Total.Octets]) + Ethernet.FramingSize * Number(counts[Total.Frames]));
  return capacityInBits > 0 ? Math.min(Math.round((10_000 * bits) / capacityInBits), 10_000) : 0;
}

export class History extends BucketKeeper<Values, Bucket> {
  protected sampleFrom(first: number, isOnTime: Punctuality): void {
    const { source, buckets, clock } = this;
    const { interval } = this.settings;
    /** Undefined if the start of this interval was missed. It then gets no bucket. */
    let atStart = isOnTime(first) ? source.totals() : undefined;
    this.timer = every(clock, first + 1000 * interval, 1000 * interval, {
      tick: (end) => {
        const before = atStart;
        atStart = source.totals();
        if (!before) return;
        const counts = atStart.map((total, i) => total - before[i]);
        const start = toTicks(end - 1000 * interval);
        this.keep({ start, counts, utilization: utilization(counts, interval * source.link.bitsPerSecond) });
      },
      ticksToSettle: 0,
      ticksToKeep: this.granted,
      skip: (count) => buckets.skip(count),
      miss: () => {
        atStart = undefined;
      },
    });
  }
}

export type HistoryRows = ControlRows<typeof historyControl, History>;

export function serveHistory(context: FeatureContext): HistoryRows {
  const controls: HistoryRows = new ControlRows(historyControl, context, {
    check: sourceCheck(context),
    memory: (values) => ({ units: { wanted: wanted(values), octetsEach: BUCKET_OCTETS } }),
    activate: (values, _, index) =>
      new History(values, () => controls.granted(index), sourceAt(context, values.dataSource), context.dataClock),
    read: { bucketsGranted: (history, values) => history?.granted() ?? wanted(values) },
  });
  const buckets = rowsUnder(controls.active, (history) => history.buckets);
  serveTable(context.tree, etherHistory, buckets, {
    ...commonStatistics((total) => (bucket: Bucket) => bucket.counts[total]),
    index: controlRowIndex,
    sampleIndex: (_, index) => index[1],
    intervalStart: (bucket) => bucket.start,
    utilization: (bucket) => bucket.utilization,
  });
  serveTable(context.tree, etherHistoryHc, buckets, {
    overflowPkts: wrapsOf(({ counts }) => counts[Total.Frames]),
    pkts: ({ counts }) => counts[Total.Frames],
    overflowOctets: wrapsOf(({ counts }) => counts[Total.Octets]),
    octets: ({ counts }) => counts[Total.Octets],
  });
  serveTable(context.tree, historyControl2, controls.all, { droppedFrames: noneDropped });
  return controls;
}
