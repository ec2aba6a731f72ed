import { type DataClock, toTicks } from "../../clock/clock.ts";
import type { RankBy, Ranked } from "../../memory/ranking.ts";
import { numberedRows, type RowSource } from "../../snmp/tree/row-sources.ts";
import { type Rankable, ReportRun, wantedSize } from "./report-run.ts";

export interface ReportSettings {
  readonly timeRemaining: number;
  readonly requestedSize: number;
}

/** The activity of a top-N control row, as RMON has it: one report for each SET of `timeRemaining`. */
export class Reports<Values extends ReportSettings> {
  run: ReportRun | undefined;
  protected entries: readonly Ranked[] = [];
  /** Weak, so that a report does not keep the memory of a table that was removed. */
  private entriesFrom: WeakRef<Rankable> | undefined;

  /** `table` gives what is ranked, or undefined while that is not there. */
  constructor(
    public values: Values,
    readonly grantedSize: () => number,
    protected readonly clock: DataClock,
    private readonly table: () => Rankable | undefined,
    private readonly by: RankBy,
  ) {}

  /** The last report, for as long as the table that it ranked exists (RFC 2819, hostControlStatus). */
  readonly rows: RowSource<Ranked> = numberedRows(
    () => {
      const table = this.table();
      return table && table === this.entriesFrom?.deref() ? this.entries.length : 0;
    },
    (rank) => this.entries[rank - 1],
  );

  start(): Promise<void> | undefined {
    this.run?.cancel();
    if (this.values.timeRemaining === 0) return undefined;
    this.entries = [];
    return this.begin(this.clock.now());
  }

  update(values: Values, written: ReadonlySet<string>): Promise<void> | undefined {
    this.values = values;
    this.entries = this.entries.slice(0, this.grantedSize());
    return written.has("timeRemaining") ? this.start() : undefined;
  }

  stop(): void {
    this.run?.cancel();
  }

  /** Called once the report that began at `startedAt` is in `rows`. */
  protected finished?(startedAt: number): Promise<void>;

  protected begin(startedAt: number): Promise<void> {
    this.run = new ReportRun(this.clock, {
      collection: this.table,
      by: this.by,
      startedAt,
      seconds: this.values.timeRemaining,
      size: this.grantedSize,
      finish: (entries, ranked, began) => {
        this.entries = entries;
        this.entriesFrom = ranked && new WeakRef(ranked);
        return this.finished?.(began);
      },
    });
    return this.run.start();
  }
}

type IfActive = Reports<ReportSettings> | undefined;

/** The columns that every top-N control table has. */
export const progressColumns = {
  timeRemaining: (reports: IfActive, values: Partial<ReportSettings>): number | undefined =>
    reports ? (reports.run?.secondsLeft ?? 0) : values.timeRemaining,
  duration: (_: IfActive, values: Partial<ReportSettings>): number | undefined => values.timeRemaining,
  grantedSize: (reports: IfActive, values: Partial<ReportSettings>): number =>
    reports?.grantedSize() ?? wantedSize(values),
  startTime: (reports: IfActive): number => toTicks(reports?.run?.startedAt ?? 0),
};
