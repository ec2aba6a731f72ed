import type { FlowLease } from "../flows/flow-stream.ts";
import type { DirectoryListener, ForgetProtocol } from "../rmon2/protocol-directory.ts";
import type { ArtSettings } from "./art-mib.ts";
import { type ArtContext, ArtRun, type Report } from "./art-run.ts";

export function grantedSize({ requestedSize = -1 }: Partial<ArtSettings>, rowLimit: number): number {
  return requestedSize < 0 ? rowLimit : Math.min(requestedSize, rowLimit);
}

/** The activity of a row of artControlTable. It keeps the last report until another is finished. */
export class ArtRow implements DirectoryListener {
  readonly switchedBy = "artConfig";
  report: Report | undefined;
  generated = 0;
  private run: ArtRun;
  private droppedEarlier = 0;

  constructor(
    private readonly context: ArtContext,
    private settings: ArtSettings,
    private readonly lease: FlowLease,
  ) {
    this.run = this.newRun();
  }

  get secondsLeft(): number {
    return this.run.secondsLeft;
  }

  get droppedFrames(): number {
    return this.droppedEarlier + this.run.droppedFrames;
  }

  async start(): Promise<void> {
    this.context.directory.listen(this);
    await this.lease.start();
    await this.run.start();
  }

  async update(settings: ArtSettings, written: ReadonlySet<string>): Promise<void> {
    this.settings = settings;
    if (written.has("requestedSize")) this.showRows();
    if (!written.has("timeRemaining")) return;
    this.run.stop();
    this.droppedEarlier = this.droppedFrames;
    this.run = this.newRun();
    await this.run.start();
  }

  stop(): Promise<void> {
    this.context.directory.delete(this);
    this.run.stop();
    return this.lease.stop();
  }

  forget({ localIndex }: ForgetProtocol): void {
    this.run.forget(localIndex);
    this.report?.interval.forget(localIndex);
    this.showRows();
  }

  private newRun(): ArtRun {
    return new ArtRun(this.context, this.settings, (report, skipped) => this.publish(report, skipped));
  }

  private publish(report: Report, skipped: number): void {
    // What a file has after its last full interval must not replace a report with nothing.
    if (this.context.clock.stopped && !report.interval.hasRequests && this.report?.interval.hasRequests) return;
    this.report = report;
    this.generated += 1 + skipped;
    this.showRows();
  }

  private showRows(): void {
    const { rowLimit } = this.context;
    this.report?.pairs.show(grantedSize(this.settings, rowLimit));
    this.report?.servers.show(rowLimit);
  }
}
