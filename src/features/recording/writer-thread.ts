import { accessSync, closeSync, constants, mkdirSync, openSync } from "node:fs";
import { dirname } from "node:path";
import { Worker } from "node:worker_threads";
import { addon, errnoName } from "../../capture/addon.ts";
import { errorCode, Failure, reasonOf } from "../../failure.ts";
import { installedPath } from "../../installation.ts";
import { Doorbell } from "../../memory/doorbell.ts";
import { FOLDER_MODE } from "./store/file-names.ts";
import type { Evidence } from "./store/lists.ts";
import type { ExtractorSetup, WriterCommand, WriterEvent, WriterSetup } from "./worker/messages.ts";
import { FolderCell } from "./worker/stream-layout.ts";

export function startThread(setup: WriterSetup | ExtractorSetup): Worker {
  return new Worker(installedPath("dist/recording-worker.cjs"), { name: `recording-${setup.job}`, workerData: setup });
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

/** The main thread's end of the writer. It holds the folder's lock for as long as that thread lives. */
export class WriterThread {
  evidence: readonly Evidence[] = [];
  /** Gives the number of the first file that it will begin. Rejects with a Failure. */
  readonly ready: Promise<number>;
  private readonly exited: Promise<void>;
  private readonly worker: Worker;
  private readonly doorbell: Doorbell;
  private readonly syncs: (() => void)[] = [];
  private hasExited = false;

  /** Throws a Failure. */
  constructor(
    private readonly setup: WriterSetup,
    warn: (message: string) => void,
  ) {
    const lock = lockFolder(setup.path, warn);
    this.doorbell = new Doorbell(setup.doorbell);
    this.worker = startThread(setup);
    this.ready = new Promise((resolve, reject) => {
      let fail = (message: string): void => reject(new Failure(message));
      this.worker.on("error", (error) => fail(`the recording's thread failed (${reasonOf(error)})`));
      this.worker.on("message", (event: WriterEvent) => {
        if (event.type === "ready") {
          fail = (message) => warn(`${message}; nothing more is recorded until the probe is restarted`);
          resolve(event.firstNumber);
        } else if (event.type === "evidence") this.evidence = event.entries;
        else if (event.type === "synced") this.syncs.shift()?.();
        else (event.type === "warning" ? warn : fail)(event.message);
      });
    });
    this.exited = new Promise((resolve) => {
      this.worker.once("exit", () => {
        this.hasExited = true;
        setup.cells[FolderCell.IsClosed] = 1;
        closeSync(lock);
        for (const settle of this.syncs.splice(0)) settle();
        resolve();
      });
    });
  }

  post(command: WriterCommand): void {
    this.worker.postMessage(command);
    this.doorbell.notify();
  }

  /** Settles once all that the thread has been given is in the files. */
  async sync(): Promise<void> {
    if (this.hasExited) return;
    this.post({ type: "sync" });
    await new Promise<void>((resolve) => this.syncs.push(resolve));
  }

  /** Has it complete its files. */
  finish(): Promise<void> {
    this.post({ type: "finish" });
    return this.exited;
  }

  stop(): void {
    this.setup.cells[FolderCell.IsClosed] = 1;
    void this.worker.terminate();
  }
}
