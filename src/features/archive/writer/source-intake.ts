// Takes one source's rows into the archive. Those of a capture file are marked, so that it never counts twice.
import { open } from "node:fs/promises";
import type { DataClock } from "../../../clock/clock.ts";
import type { DataSource } from "../../../engine/data-source.ts";
import type { FlowRecord } from "../../flows/flow-record.ts";
import type { FlowReader } from "../../flows/flow-stream.ts";
import { digestOf } from "../store/manifest.ts";
import type { ArchiveWriter } from "./archive-writer.ts";
import type { Batch } from "./journal.ts";
import { storedTime, writeLine, writeRecordLine } from "./journal-lines.ts";
import { LinkMinutes } from "./link-minutes.ts";

/** A capture is known by this much of its start, so under any name, and also when it has grown. */
const HEAD_OCTETS = 65_536;

/** Undefined for a source that is no file. One that cannot be read fails by itself, with a better message. */
export async function captureDigest({ firstFile, medium }: DataSource): Promise<string | undefined> {
  const file = firstFile === undefined ? undefined : await open(firstFile).catch(() => {});
  if (!file) return undefined;
  try {
    const { buffer, bytesRead } = await file.read(Buffer.alloc(HEAD_OCTETS), 0, HEAD_OCTETS, 0);
    return digestOf(Buffer.concat([Buffer.from(medium), buffer.subarray(0, bytesRead)]));
  } catch {
    return undefined;
  } finally {
    await file.close();
  }
}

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
    this.link = new LinkMinutes(source, clock, (timeUs, cells) => this.addRow("link", timeUs, cells));
  }

  onRecord(record: FlowRecord): void {
    const batch = this.batches.flows;
    const startUs = storedTime(record.start ?? this.timeAt(this.clock.now()));
    const endUs = storedTime(record.end ?? startUs);
    if (startUs <= this.knownUntilUs || !this.writer.admits(batch)) return;
    this.untilUs = Math.max(this.untilUs, startUs, endUs);
    writeRecordLine(batch.text, record, startUs, endUs);
    this.writer.added(batch, startUs);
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

  private addRow(table: Batch["table"], timeUs: number, cells: readonly (string | number)[]): void {
    const batch = this.batches[table];
    if (timeUs <= this.knownUntilUs || !this.writer.admits(batch)) return;
    this.untilUs = Math.max(this.untilUs, timeUs);
    writeLine(batch.text, [timeUs, ...cells]);
    this.writer.added(batch, timeUs);
  }
}
