// Takes one source's rows into the archive. Those of a capture file are marked, so that it never counts twice.
import type { DataClock } from "../../../clock/clock.ts";
import type { DataSource } from "../../../engine/data-source.ts";
import type { FlowRecord } from "../../flows/flow-record.ts";
import type { FlowReader } from "../../flows/flow-stream.ts";
import type { ArchiveWriter } from "./archive-writer.ts";
import type { Batch } from "./journal.ts";
import { storedTime, writeLine, writeRecordLine } from "./journal-lines.ts";
import { LinkMinutes } from "./link-minutes.ts";
import { type FlowMarks, LongFlows } from "./long-flows.ts";

export interface CaptureReading {
  /** `CAPTURE.ATTEMPT` */
  readonly mark: string;
  /** The rows up to this time are in the archive already. */
  readonly knownUntilUs: number;
}

export class SourceIntake implements FlowReader {
  readonly link: LinkMinutes;
  /** The latest time in any row. */
  untilUs: number;
  private readonly knownUntilUs: number;
  private readonly canWait: boolean;
  private readonly longFlows: LongFlows;
  private readonly batches: Readonly<Record<Batch["table"], Batch>>;

  constructor(
    readonly source: DataSource,
    private readonly clock: DataClock,
    private readonly writer: ArchiveWriter,
    readonly reading: CaptureReading | undefined,
  ) {
    this.untilUs = this.knownUntilUs = reading?.knownUntilUs ?? -1;
    const batch = (table: Batch["table"]): Batch => writer.journal.newBatch(table, reading?.mark);
    this.batches = { flows: batch("flows"), link: batch("link"), events: batch("events") };
    this.canWait = source.kind === "file" || source.kind === "pipe";
    this.longFlows = new LongFlows(source.kind === "file", (record, marks) => this.addRecord(record, marks));
    this.link = new LinkMinutes(source, clock, (timeUs, cells) => this.addRow("link", timeUs, cells));
  }

  onRecord(record: FlowRecord): void {
    this.longFlows.add(record);
  }

  backpressure(): Promise<unknown> | undefined {
    return this.writer.backpressure();
  }

  drain(): Promise<unknown> {
    return this.writer.journal.flush();
  }

  /** `time` is on the data clock. */
  addEvent(time: number, cells: readonly (string | number)[]): void {
    this.addRow("events", storedTime(this.timeAt(time)), cells);
  }

  private timeAt(time: number): number {
    return Math.round(1000 * (this.source.timeOfDayAtZero + time));
  }

  private addRecord(record: FlowRecord, marks: FlowMarks): void {
    const batch = this.batches.flows;
    const startUs = storedTime(record.start ?? this.timeAt(this.clock.now()));
    const endUs = storedTime(record.end ?? startUs);
    if (startUs <= this.knownUntilUs || !this.writer.admits(batch, this.canWait)) return;
    this.untilUs = Math.max(this.untilUs, startUs, endUs);
    writeRecordLine(batch.text, record, startUs, endUs, marks);
    this.writer.added(batch, startUs);
  }

  private addRow(table: Batch["table"], timeUs: number, cells: readonly (string | number)[]): void {
    const batch = this.batches[table];
    if (timeUs <= this.knownUntilUs || !this.writer.admits(batch, this.canWait)) return;
    this.untilUs = Math.max(this.untilUs, timeUs);
    writeLine(batch.text, [timeUs, ...cells]);
    this.writer.added(batch, timeUs);
  }
}
