import { type DataClock, toTicks } from "../clock/clock.ts";
import type { RankBy, Ranked } from "../memory/ranking.ts";
import { numberedRows, type RowSource } from "../snmp/tree/row-sources.ts";
import { type Rankable, ReportRun, wantedSize } from "./report-run.ts";

export interface ReportSettings {
  readonly timeRemaining: number;
  readonly requestedSize: number;
}

/** The activity of a top-N control row whose reports start again by themselves, as in RMON2 and ATM-RMON. */
export class RepeatingReports<Values extends ReportSettings> {
  generated = 0;
  run: ReportRun | undefined;
  private entries: readonly Ranked[] = [];
  private entriesFrom: WeakRef<Rankable> | undefined;

  /** `table` gives what is ranked, or undefined while that is not there. */
  constructor(
    public values: Values,
    readonly grantedSize: () => number,
    private readonly clock: DataClock,
    private readonly table: () => Rankable | undefined,
    private readonly by: RankBy,
  ) {}

  /** The last report, for as long as the table that it ranked exists. */
  readonly rows: RowSource<Ranked> = numberedRows(
    () => (this.entriesFrom && this.table() === this.entriesFrom.deref() ? this.entries.length : 0),
    (rank) => this.entries[rank - 1],
  );

  start(): Promise<void> | undefined {
    this.run?.cancel();
    this.entries = [];
    return this.values.timeRemaining > 0 ? this.begin(this.clock.now()) : undefined;
  }

  update(values: Values, written: ReadonlySet<string>): Promise<void> | undefined {
    this.values = values;
    this.entries = this.entries.slice(0, this.grantedSize());
    return written.has("timeRemaining") ? this.start() : undefined;
  }

  stop(): void {
    this.run?.cancel();
  }

  private begin(startedAt: number): Promise<void> {
    const { clock } = this;
    const period = 1000 * this.values.timeRemaining;
    this.run = new ReportRun(clock, {
      collection: this.table,
      by: this.by,
      startedAt,
      seconds: this.values.timeRemaining,
      size: this.grantedSize,
      finish: async (entries, ranked) => {
        this.entries = entries;
        this.entriesFrom = ranked && new WeakRef(ranked);
        this.generated++;
        if (clock.stopped) return;
        // Of the reports in a long silence, only the last could ever be read.
        const skipped = Math.max(Math.floor((clock.silentUntil - startedAt) / period) - 3, 0);
        this.generated += skipped;
        await this.begin(startedAt + (1 + skipped) * period);
      },
    });
    return this.run.start();
  }
}

type Reports = RepeatingReports<ReportSettings> | undefined;

/** The columns that all such control tables have. */
export const reportColumns = {
  timeRemaining: (reports: Reports, values: Partial<ReportSettings>): number | undefined =>
    reports ? (reports.run?.secondsLeft ?? 0) : values.timeRemaining,
  generatedReports: (reports: Reports): number => reports?.generated ?? 0,
  duration: (_: Reports, values: Partial<ReportSettings>): number | undefined => values.timeRemaining,
  grantedSize: (reports: Reports, values: Partial<ReportSettings>): number =>
    reports?.grantedSize() ?? wantedSize(values),
  startTime: (reports: Reports): number => toTicks(reports?.run?.startedAt ?? 0),
};
