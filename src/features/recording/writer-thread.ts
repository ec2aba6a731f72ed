import { accessSync, closeSync, constants, mkdirSync, openSync, statSync } from "node:fs";
import { dirname } from "node:path";
import { Worker } from "node:worker_threads";
import { addon, errnoName } from "../../capture/addon.ts";
import { errorCode, Failure, reasonOf } from "../../failure.ts";
import { installedPath } from "../../installation.ts";
import { Doorbell } from "../../memory/doorbell.ts";
import { FOLDER_MODE } from "./on-disk/file-names.ts";
import type { Evidence } from "./on-disk/lists.ts";
import type { ExtractorSetup, WriterCommand, WriterEvent, WriterSetup } from "./worker/messages.ts";
import { StreamConsumer } from "./worker/stream-consumer.ts";
import { FolderCell } from "./worker/stream-layout.ts";

const RESTARTS = { most: 5, withinMs: 600_000 };

const bundlePath = (): string => installedPath("dist/recording-worker.cjs");

export function startThread(setup: WriterSetup | ExtractorSetup): Worker {
  return new Worker(bundlePath(), { name: `recording-${setup.job}`, workerData: setup });
}

/** It changes with an upgrade, whose code may lay out the shared memory in another way. */
function bundleStamp(): string {
  const stats = statSync(bundlePath(), { throwIfNoEntry: false });
  return `${stats?.ino} ${stats?.mtimeMs}`;
}

function openFolder(path: string): number {
  try {
    mkdirSync(dirname(path), { recursive: true });
    mkdirSync(path, FOLDER_MODE);
  } catch (error) {
    if (errorCode(error) !== "EEXIST") throw error;
  }
  accessSync(path, constants.R_OK | constants.W_OK);
  return openSync(path, constants.O_RDONLY | constants.O_DIRECTORY);
}

/** Returns the descriptor that holds the lock. Throws a Failure. */
function lockFolder(path: string, warn: (message: string) => void): number {
  let fd: number;
  try {
    fd = openFolder(path);
  } catch (error) {
    throw new Failure(`cannot record in ${path}: ${reasonOf(error)} (give another folder with --record)`);
  }
  try {
    addon().lockFile(fd);
  } catch (error) {
    if (errnoName(error) === "EAGAIN") {
      closeSync(fd);
      throw new Failure(`another probe is recording in ${path} (stop it, or give another folder with --record)`);
    }
    warn(`cannot lock ${path}; make sure that no other probe records there`);
  }
  return fd;
}

export interface WriterOwner {
  warn(message: string): void;
  /** Names that the old thread had not saved must be sent again. */
  onRestart(): void;
}

/**
 * The main thread's end of the writer. It holds the folder's lock, and restarts the thread if that dies. There is no
 * heartbeat, since a slow disk may hold the thread up for any time.
 */
export class WriterThread {
  evidence: readonly Evidence[] = [];
  /** Rejects with a Failure. */
  readonly ready: Promise<void>;
  private readonly lock: number;
  private readonly doorbell: Doorbell;
  private readonly stamp = bundleStamp();
  private worker: Worker | undefined;
  /** These settle `ready`, `finish` and each `sync`. */
  private starting: { resolve(): void; reject(failure: Failure): void } | undefined;
  private readonly finishes: (() => void)[] = [];
  private readonly syncs: (() => void)[] = [];
  /** Evidence that the thread has not yet saved. */
  private readonly unsaved: Evidence[] = [];
  private restartTimes: number[] = [];
  private isStopped = false;

  /** Throws a Failure. */
  constructor(
    private readonly setup: WriterSetup,
    private readonly owner: WriterOwner,
  ) {
    this.lock = lockFolder(setup.path, owner.warn);
    this.doorbell = new Doorbell(setup.doorbell);
    this.ready = new Promise((resolve, reject) => {
      this.starting = { resolve, reject };
    });
    this.start(setup);
  }

  post(command: WriterCommand): void {
    this.worker?.postMessage(command);
    this.doorbell.notify();
  }

  preserve(entry: Evidence): void {
    if (this.worker) this.unsaved.push(entry);
    this.post({ type: "preserve", entry });
  }

  /** Settles once all that the thread has been given is in the files. */
  async sync(): Promise<void> {
    if (!this.worker) return;
    this.post({ type: "sync" });
    await new Promise<void>((resolve) => this.syncs.push(resolve));
  }

  /** Has it complete its files. */
  async finish(): Promise<void> {
    if (!this.worker) return;
    this.post({ type: "finish" });
    await new Promise<void>((resolve) => this.finishes.push(resolve));
  }

  stop(): void {
    this.isStopped = true;
    this.setup.cells[FolderCell.IsClosed] = 1;
    void this.worker?.terminate();
  }

  /** Once the thread has gone for good, the frames that wait for it are lost. */
  countAbandoned(): void {
    if (!this.worker) for (const stream of this.setup.streams) new StreamConsumer(stream).discardAll();
  }

  private start(setup: WriterSetup): void {
    let cause: string | undefined;
    this.worker = startThread(setup);
    this.worker.on("error", (error) => {
      cause = `recording thread failed (${reasonOf(error)})`;
    });
    this.worker.on("message", (event: WriterEvent) => {
      if (event.type === "ready") {
        this.starting?.resolve();
        this.starting = undefined;
      } else if (event.type === "evidence") {
        this.evidence = event.entries;
        this.unsaved.splice(0, event.preserved);
      } else if (event.type === "synced") this.syncs.shift()?.();
      else if (event.type === "warning") this.owner.warn(event.message);
      else cause = event.message;
    });
    this.worker.once("exit", () => {
      this.worker = undefined;
      if (cause === undefined || this.isStopped) this.close();
      else this.onFailure(cause);
    });
  }

  private onFailure(cause: string): void {
    if (this.starting) this.starting.reject(new Failure(cause));
    else {
      const obstacle = this.restart();
      const outcome = obstacle ? `${obstacle}, so nothing more is recorded (restart the probe)` : "restarting";
      this.owner.warn(`${cause}; ${outcome}`);
    }
    if (!this.worker) this.close();
  }

  /** Returns why it cannot. The new thread gets the commands that the old one had not carried out. */
  private restart(): string | undefined {
    const now = performance.now();
    this.restartTimes = [...this.restartTimes.filter((time) => now - time < RESTARTS.withinMs), now];
    if (this.restartTimes.length > RESTARTS.most) return `giving up after ${RESTARTS.most} restarts in ten minutes`;
    if (bundleStamp() !== this.stamp) return "the package has been replaced since the start";
    try {
      this.start({ ...this.setup, replaces: [] });
    } catch (error) {
      return `cannot restart it: ${reasonOf(error)}`;
    }
    for (const entry of this.unsaved) this.post({ type: "preserve", entry });
    for (let i = 0; i < this.syncs.length; i++) this.post({ type: "sync" });
    if (this.finishes.length > 0) this.post({ type: "finish" });
    this.owner.onRestart();
    return undefined;
  }

  private close(): void {
    this.setup.cells[FolderCell.IsClosed] = 1;
    closeSync(this.lock);
    for (const settle of [...this.syncs.splice(0), ...this.finishes.splice(0)]) settle();
  }
}
