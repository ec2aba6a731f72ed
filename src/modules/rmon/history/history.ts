import { Total } from "../../../capture/records.ts";
import { type DataClock, type Timer, toTicks } from "../../../clock/clock.ts";
import { every, inStepWithHours } from "../../../clock/periodic.ts";
import { Ethernet } from "../../../decode/ethernet.ts";
import { ControlRows } from "../../../snmp/control/control-rows.ts";
import type { RowValues } from "../../../snmp/control/control-table.ts";
import { INTEGER32_MAX } from "../../../snmp/smi/syntax.ts";
import { NumberedLog } from "../../../snmp/tree/numbered-log.ts";
import { rowsUnder } from "../../../snmp/tree/row-sources.ts";
import { serveTable } from "../../../snmp/tree/serve.ts";
import { controlRowIndex } from "../../collection.ts";
import type { ModuleContext } from "../../context.ts";
import type { DataSource, SourceTotals } from "../../data-source.ts";
import { sourceAt, sourceCheck } from "../../source-column.ts";
import { commonStatistics } from "../statistics/statistics.ts";
import { etherHistory, historyControl } from "./history-mib.ts";

type Values = RowValues<typeof historyControl>;

/** A week of one-minute intervals fits. */
const MAX_BUCKETS = 10_080;
/** Twice its size: a NumberedLog lets go of what it has dropped only now and then. */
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

export class History {
  readonly buckets = new NumberedLog<Bucket>(INTEGER32_MAX);
  private timer: Timer | undefined;

  constructor(
    private values: Values,
    readonly granted: () => number,
    readonly source: DataSource,
    private readonly clock: DataClock,
  ) {}

  get settings(): Values {
    return this.values;
  }

  start(): void {
    // By a timer, since a file's time of day is not known before its first frame.
    this.timer = this.clock.at(this.clock.now(), () => {
      const first = inStepWithHours(this.clock.now(), this.source.timeOfDayAtZero, 1000 * this.values.interval);
      this.timer = this.clock.at(first, () => this.sampleFrom(first));
    });
  }

  update(values: Values): void {
    this.values = values;
    this.buckets.trim(this.granted());
  }

  stop(): void {
    this.timer?.cancel();
  }

  private sampleFrom(first: number): void {
    const { source, buckets, clock } = this;
    const { interval } = this.values;
    let before = source.totals();
    this.timer = every(clock, first + 1000 * interval, 1000 * interval, {
      tick: (end) => {
        const totals = source.totals();
        const counts = totals.map((total, i) => total - before[i]);
        const start = toTicks(end - 1000 * interval);
        before = totals;
        buckets.add({ start, counts, utilization: utilization(counts, interval * source.link.bitsPerSecond) });
        buckets.trim(this.granted());
      },
      ticksToSettle: 0,
      ticksToKeep: this.granted,
      skip: (count) => buckets.skip(count),
    });
  }
}

export type HistoryRows = ControlRows<typeof historyControl, History>;

export function serveHistory(context: ModuleContext): HistoryRows {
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
  return controls;
}
