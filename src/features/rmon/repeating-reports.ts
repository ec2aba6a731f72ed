import { progressColumns, type ReportSettings, Reports } from "./reports.ts";

/** Top-N reports that restart automatically, as in RMON2 and ATM-RMON. */
export class RepeatingReports<Values extends ReportSettings> extends Reports<Values> {
  generated = 0;

  /** Unlike in RMON, a `timeRemaining` of 0 removes the last report too. */
  override start(): Promise<void> | undefined {
    this.entries = [];
    return super.start();
  }

  protected override async finished(startedAt: number): Promise<void> {
    const { clock } = this;
    this.generated++;
    if (clock.stopped) return;
    const period = 1000 * this.values.timeRemaining;
    // Skip the reports in a long gap between frames, since only the last of them could ever be read.
    const skipped = Math.max(Math.floor((clock.silentUntil - startedAt) / period) - 3, 0);
    this.generated += skipped;
    await this.begin(startedAt + (1 + skipped) * period);
  }
}

/** The columns that all such control tables have. */
export const reportColumns = {
  ...progressColumns,
  generatedReports: (reports: RepeatingReports<ReportSettings> | undefined): number => reports?.generated ?? 0,
};
