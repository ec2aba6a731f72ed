// DuckDB runs in a process of its own: it can then be killed, takes its memory with it, and cannot bring the probe down.
import { type ChildProcess, spawn } from "node:child_process";
import { once } from "node:events";
import { Failure, reasonOf } from "../../../failure.ts";
import { installedPath } from "../../../installation.ts";
import type { Job, Reply } from "./answers.ts";

/** The question itself cannot be answered. */
export class BadQuestion extends Failure {}
export class NoDuckDb extends Failure {}

const FAILURES = { question: BadQuestion, noDuckDb: NoDuckDb, other: Failure };

export interface ChildSettings {
  /** Both are absolute. DuckDB spills to `scratch`, which the child makes. */
  readonly folder: string;
  readonly scratch: string;
  readonly timeoutMs: number;
  /** How long the process waits for another job. */
  readonly lingerMs: number;
  /** The archive's lock. A process that holds it too keeps a new probe out until it is dead. */
  readonly lock?: number;
}

/** Runs jobs one at a time, in a process that exists only while there are some. */
export class ArchiveChild {
  /** Including the one that runs. */
  waiting = 0;
  private child: ChildProcess | undefined;
  private last: Promise<unknown> = Promise.resolve();
  private gone: Promise<unknown> = Promise.resolve();
  private lingering: NodeJS.Timeout | undefined;
  private isClosed = false;

  constructor(private readonly settings: ChildSettings) {}

  /** Throws a Failure. A job that is no longer wanted when its turn comes is not run. */
  run<Result>(job: Job, isWanted = (): boolean => true): Promise<Result> {
    this.waiting++;
    clearTimeout(this.lingering);
    const result = this.last.then(() => {
      if (this.isClosed || !isWanted()) throw new Failure("the archive has been closed");
      return this.send<Result>(job);
    });
    this.last = result
      .catch(() => {})
      .then(() => {
        if (--this.waiting === 0) this.lingering = setTimeout(() => this.kill(), this.settings.lingerMs).unref();
      });
    return result;
  }

  /** Settles when the process is dead. Every job is safe against that at any moment. */
  async close(): Promise<void> {
    this.isClosed = true;
    clearTimeout(this.lingering);
    this.kill();
    await this.gone;
  }

  private kill(): void {
    this.child?.kill("SIGKILL");
    this.child = undefined;
  }

  private start(): ChildProcess {
    const { folder, scratch, lock = "ignore" } = this.settings;
    const child = spawn(process.execPath, [installedPath("dist/archive-child.cjs"), folder, scratch], {
      stdio: ["ignore", "ignore", "ignore", "ipc", lock],
      // The probe's environment may hold secrets, and options for Node that are meant for it alone.
      env: { TZ: process.env.TZ, LD_LIBRARY_PATH: process.env.LD_LIBRARY_PATH },
    });
    child.on("error", () => {});
    this.gone = once(child, "exit")
      .catch(() => {})
      .then(() => {
        if (this.child === child) this.child = undefined;
      });
    return child;
  }

  private async send<Result>(job: Job): Promise<Result> {
    if (!this.child) await this.gone;
    if (this.isClosed) throw new Failure("the archive has been closed");
    this.child ??= this.start();
    const { child } = this;
    const { timeoutMs } = this.settings;
    let timer: NodeJS.Timeout | undefined;
    const reply = await new Promise<Reply<Result>>((resolve) => {
      const settle = (outcome: Reply<Result>): void => {
        child.off("message", settle).off("exit", onExit).off("error", onError);
        resolve(outcome);
      };
      const fail = (message: string): void => {
        this.kill();
        settle({ cause: "other", message });
      };
      const onExit = (status: number | null, signal: string | null): void =>
        fail(`DuckDB's process ended with ${signal ?? `status ${status}`}`);
      const onError = (error: Error): void => fail(`cannot run DuckDB's process: ${reasonOf(error)}`);
      child.on("message", settle).on("exit", onExit).on("error", onError);
      timer = setTimeout(() => fail(`it took more than ${timeoutMs / 1000} s`), timeoutMs);
      if (child.connected) child.send(job);
    }).finally(() => clearTimeout(timer));
    if ("result" in reply) return reply.result;
    throw new FAILURES[reply.cause](reply.message);
  }
}
