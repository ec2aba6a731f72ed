// The main thread's side of writing: it fills the journal, and has the child convert it. No fault gets beyond this.
import { closeSync } from "node:fs";
import { join } from "node:path";
import { type LimitedLog, limitedLog } from "../../../clock/limited-log.ts";
import { MachineClock } from "../../../clock/machine-clock.ts";
import { isDiskFault } from "../../../durable-files.ts";
import { Failure, reasonOf } from "../../../failure.ts";
import type { Upkeep, UpkeepReport } from "../query/answers.ts";
import { ArchiveChild, NoDuckDb } from "../query/child-process.ts";
import type { JournalFile } from "../store/journal-files.ts";
import { journalRoom, type Limits } from "../store/limits.ts";
import { sumOf } from "../store/snapshot.ts";
import { type Batch, Journal } from "./journal.ts";
import { FolderInUse, openFolder } from "./open-folder.ts";

const MIB = 2 ** 20;
const FLUSH_MS = 4000;
/** Its digest is worked out in one go on the main thread. */
const LARGEST_BATCH = MIB;
/** For a slow disk. A file is held back at an eighth of it. */
const MOST_WAITING = 64 * MIB;
/** Each query reads all of the journal's files, so they are converted at this number. */
const USUAL_FILES = 75;
const MOST_FILES = 10_000;
const UPKEEP_EVERY_MS = 3_600_000;
const RETRY_MS = 12_000;
const UPKEEP_TIMEOUT_MS = 900_000;
/** For a job whose process has died. */
const ATTEMPTS = 3;

type Step = "open" | "journal" | "upkeep" | "room";

export class ArchiveWriter {
  readonly counts = { writtenRecords: 0, lostRecords: 0, failures: 0, damagedFiles: 0 };
  readonly journal: Journal;
  /** The size that the disk allows. */
  limit: number;
  /** The capture files that had been archived when the folder was opened. Undefined until then. */
  captures: ReadonlyMap<string, number> | undefined;
  /** Whether a row of any table has been lost. */
  hasLost = false;
  private parquetOctets = 0;
  private lock: number | undefined;
  private child: ArchiveChild | undefined;
  private readonly faults = new Map<Step, string>();
  private readonly suspects = new Set<string>();
  private completed: Upkeep["completed"] = [];
  private work: Promise<void> | undefined;
  private upkeepAt = 0;
  /** 0 unless the last work has failed. */
  private retryAt = 0;
  private timer: NodeJS.Timeout | undefined;
  private lacksDuckDb = false;
  private isClosed = false;
  /** Each upkeep makes room, so a flood begins this fault again and again. */
  private readonly warnOfRoom: LimitedLog;

  constructor(
    readonly folder: string,
    private readonly limits: Limits,
    private readonly warn: (message: string) => void,
  ) {
    this.limit = limits.octets;
    this.warnOfRoom = limitedLog(new MachineClock(), { perSecond: 1 / 60, burst: 1 }, warn);
    this.journal = new Journal(folder, (file, error) => this.onWrite(file, error));
  }

  get octets(): number {
    return this.parquetOctets + this.journal.octets;
  }

  /** What is wrong at present. */
  get fault(): string | undefined {
    return this.faults.values().next().value;
  }

  /** Throws a Failure if the folder is another probe's, or cannot be this one's. A faulty one is tried again later. */
  async start(): Promise<void> {
    try {
      await this.open();
    } catch (error) {
      if (error instanceof FolderInUse) throw error;
      if (!(error instanceof Failure || isDiskFault(error))) {
        throw new Failure(
          `cannot use the archive ${this.folder}: ${reasonOf(error)} (give another with --archive, or off)`,
        );
      }
      this.onOpenFailed(error);
    }
    this.timer = setInterval(() => void this.journal.flush().then(() => this.workIfDue()), FLUSH_MS).unref();
  }

  /**
   * Whether a row may be written to the batch. Otherwise the row is counted as lost. A source that `canWait` heeds the
   * backpressure, but only after the records that are on their way, so it may overdraw the journal's room.
   */
  admits({ table }: Batch, canWait: boolean): boolean {
    const { waitingOctets, octets, files } = this.journal;
    const isOpen = this.child !== undefined && !this.lacksDuckDb;
    const hasRoom = waitingOctets < MOST_WAITING && waitingOctets + octets < journalRoom(this.limit);
    if (isOpen && ((hasRoom && files.length < MOST_FILES) || (canWait && this.retryAt === 0))) return true;
    this.hasLost = true;
    if (table === "flows") this.counts.lostRecords++;
    if (isOpen && !this.faults.has("room")) {
      this.fail(
        "room",
        `the archive ${this.folder} cannot keep up, and records are being lost (is the disk slow or full?)`,
      );
    }
    return false;
  }

  /** After a row has been written to the batch. */
  added(batch: Batch, timeUs: number): void {
    batch.count(timeUs);
    if (batch.text.length >= Math.min(LARGEST_BATCH, journalRoom(this.limit) / 16)) void this.journal.flush();
  }

  /** For a file or a pipe. An archive that is failing holds nothing back. */
  backpressure(): Promise<unknown> | undefined {
    const { waitingOctets, octets, idle } = this.journal;
    const room = journalRoom(this.limit);
    if (waitingOctets >= Math.min(MOST_WAITING, room) / 8) return idle;
    if (octets < room / 2 || this.retryAt > 0 || this.lacksDuckDb) return undefined;
    return this.startWork();
  }

  /** Has files checked that a query could not read. */
  suspect(paths: readonly string[]): void {
    for (const path of paths) this.suspects.add(path);
  }

  /** Settles when all rows so far are in Parquet files, or that has failed. */
  async settle(completed: Upkeep["completed"] = []): Promise<void> {
    await this.journal.flush();
    await this.work;
    if (!this.hasLost) this.completed = [...this.completed, ...completed];
    if (this.child && !this.lacksDuckDb) await this.startWork();
  }

  /** What has not been flushed is lost. */
  async close(): Promise<void> {
    this.isClosed = true;
    clearInterval(this.timer);
    const { child, lock } = this;
    this.child = this.lock = undefined;
    await Promise.all([child?.close(), this.journal.idle]);
    if (lock !== undefined) closeSync(lock);
  }

  private async open(): Promise<void> {
    const { folder } = this;
    const { manifest, journal, lock } = await openFolder(folder, this.warn);
    if (this.isClosed) return closeSync(lock);
    this.lock = lock;
    this.captures = new Map(manifest.captures);
    this.parquetOctets = sumOf(manifest.files, "octets");
    this.journal.resume(journal, manifest.converted);
    const scratch = join(folder, "scratch-writer");
    this.child = new ArchiveChild({ folder, scratch, lock, timeoutMs: UPKEEP_TIMEOUT_MS, lingerMs: 1000 });
    this.faults.delete("open");
  }

  private onOpenFailed(error: unknown): void {
    this.retryAt = performance.now() + RETRY_MS;
    this.fail("open", `nothing is being archived in ${this.folder}: ${reasonOf(error)}`);
  }

  private onWrite({ table, rows }: JournalFile, error: unknown): void {
    if (table === "flows") this.counts[error ? "lostRecords" : "writtenRecords"] += rows;
    if (error) {
      this.hasLost = true;
      this.fail("journal", `cannot write to the archive ${this.folder}: ${reasonOf(error)}; records are being lost`);
      // The child may be able to make room.
      this.upkeepAt = Math.min(this.upkeepAt, performance.now() + RETRY_MS);
    } else this.faults.delete("journal");
    if (this.isJournalDue) this.workIfDue();
  }

  private get isJournalDue(): boolean {
    return this.journal.files.length >= USUAL_FILES || this.journal.octets >= journalRoom(this.limit) / 4;
  }

  private workIfDue(): void {
    const now = performance.now();
    if (this.isClosed || this.lacksDuckDb || now < this.retryAt) return;
    if (this.isJournalDue || now >= this.upkeepAt || this.suspects.size > 0) void this.startWork();
  }

  private startWork(): Promise<void> {
    const { child } = this;
    this.work ??= (child ? this.keepUp(child) : this.open().catch((error) => this.onOpenFailed(error))).then(() => {
      this.work = undefined;
    });
    return this.work;
  }

  private async keepUp(child: ArchiveChild): Promise<void> {
    let failure: string | undefined;
    for (let attempt = 0; attempt < ATTEMPTS; attempt++) {
      const { limits, completed, journal } = this;
      const upkeep = { limits, completed, suspects: [...this.suspects], upTo: journal.files.at(-1)?.number ?? 0 };
      try {
        const report = await child.run<UpkeepReport>({ upkeep });
        this.takeReport(report, upkeep);
        failure = report.failure;
        break;
      } catch (error) {
        if (this.isClosed) return;
        this.lacksDuckDb = error instanceof NoDuckDb;
        failure = reasonOf(error);
        if (this.lacksDuckDb)
          return this.fail(
            "upkeep",
            `nothing is being archived: ${failure} (see docs/archive.md, or give --archive off)`,
          );
        if (attempt < ATTEMPTS - 1) this.fail("upkeep", `the archive's upkeep failed: ${failure}`);
      }
    }
    const now = performance.now();
    this.upkeepAt = failure ? now : now + UPKEEP_EVERY_MS;
    this.retryAt = failure ? now + RETRY_MS : 0;
    if (failure) this.fail("upkeep", `the archive's upkeep failed: ${failure}`);
    else for (const step of ["upkeep", "room"] as const) this.faults.delete(step);
  }

  private takeReport({ converted, octets, limit, damaged, lostRecords, failure }: UpkeepReport, job: Upkeep): void {
    this.journal.forget(converted);
    this.parquetOctets = octets;
    if (limit < this.limits.octets && this.limit === this.limits.octets) {
      this.warn(`the disk is short of room, so the archive ${this.folder} is kept to ${Math.round(limit / MIB)} MiB`);
    }
    this.limit = limit;
    this.counts.lostRecords += lostRecords;
    this.counts.damagedFiles += damaged.length;
    for (const path of damaged) this.warn(`${join(this.folder, path)} is damaged or missing, and its rows are lost`);
    if (failure) return;
    for (const path of job.suspects) this.suspects.delete(path);
    this.completed = this.completed.slice(job.completed.length);
  }

  /** A fault is logged when it begins. */
  private fail(step: Step, message: string): void {
    this.counts.failures++;
    if (!this.faults.has(step)) (step === "room" ? this.warnOfRoom : this.warn)(message);
    this.faults.set(step, message);
  }
}
