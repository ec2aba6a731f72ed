// Gathers rows as text, and writes them to the journal a file at a time.
import { join } from "node:path";
import { replaceFile } from "../../../durable-files.ts";
import { TextBuffer } from "../../../text/text-buffer.ts";
import { type JournalFile, journalFile } from "../store/journal-files.ts";
import { digestOf } from "../store/manifest.ts";
import { sumOf } from "../store/snapshot.ts";
import type { JournalTable } from "../store/tables.ts";

const FIRST_BUFFER_OCTETS = 4096;

/** The rows of a table that will be one file. */
export class Batch {
  readonly text = new TextBuffer(FIRST_BUFFER_OCTETS);
  rows = 0;
  firstUs = 0;
  lastUs = 0;

  constructor(
    readonly table: JournalTable,
    readonly reading: string | undefined,
  ) {}

  /** After a row has been written to `text`. */
  count(timeUs: number): void {
    if (this.rows === 0 || timeUs < this.firstUs) this.firstUs = timeUs;
    if (this.rows === 0 || timeUs > this.lastUs) this.lastUs = timeUs;
    this.rows++;
  }
}

export class Journal {
  /** On the disk, and not yet converted. */
  files: readonly JournalFile[] = [];
  octets = 0;
  /** Flushed, and waiting for the disk. */
  waitingOctets = 0;
  /** Settles when the disk has taken or refused all that has been flushed. */
  idle: Promise<void> = Promise.resolve();
  nextNumber = 1;
  private readonly batches: Batch[] = [];

  /** `onWrite` is given the system's error if the file could not be written. */
  constructor(
    private readonly folder: string,
    private readonly onWrite: (file: JournalFile, error?: unknown) => void,
  ) {}

  /** Takes over what an earlier run has left. */
  resume(files: readonly JournalFile[], converted: number): void {
    this.setFiles(files);
    this.nextNumber = (files.at(-1)?.number ?? converted) + 1;
  }

  newBatch(table: JournalTable, reading?: string): Batch {
    const batch = new Batch(table, reading);
    this.batches.push(batch);
    return batch;
  }

  /** Files are written one after the other, so one that is on the disk has no gap before it that will yet be filled. */
  flush(): Promise<void> {
    for (const batch of this.batches.filter(({ rows }) => rows > 0)) {
      const { table, reading, rows, firstUs, lastUs } = batch;
      const text = batch.text.take();
      batch.rows = 0;
      const [number, octets, digest] = [this.nextNumber++, text.length, digestOf(text)];
      const file = journalFile({ number, table, firstUs, lastUs, rows, octets, digest, reading });
      this.waitingOctets += octets;
      this.idle = this.idle.then(() => this.write(file, text));
    }
    return this.idle;
  }

  forget(converted: number): void {
    this.setFiles(this.files.filter(({ number }) => number > converted));
  }

  private async write(file: JournalFile, text: Buffer): Promise<void> {
    const error = await replaceFile(join(this.folder, file.path), text).catch((cause) => cause);
    this.waitingOctets -= file.octets;
    if (!error) this.setFiles([...this.files, file]);
    this.onWrite(file, error);
  }

  private setFiles(files: readonly JournalFile[]): void {
    this.files = files;
    this.octets = sumOf(files, "octets");
  }
}
