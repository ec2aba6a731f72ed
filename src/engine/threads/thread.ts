import { setTimeout as delay } from "node:timers/promises";
import type { Worker } from "node:worker_threads";
import { Failure, reasonOf } from "../../failure.ts";
import type { Log } from "../../log.ts";
import { Heartbeat } from "../../memory/heartbeat.ts";
import { spawnWorker, type WorkerKind } from "./spawn-worker.ts";

export const CHECK_INTERVAL_MS = 2000;
/** Checks, not time, so that a process which was suspended does not find its threads hung. */
const MISSED_CHECKS = 5;
/** So many more for a worker that is new. Dozens may boot at once on few cores. */
const BOOT_CHECKS = 25;
const RESTARTS = { most: 5, withinMs: 600_000 };
const END_TIMEOUT_MS = 5000;

/** What a thread is for. */
export interface WorkerSpec<Event> {
  readonly kind: WorkerKind;
  /** For messages: "the thread that ...". */
  readonly task: string;
  /** Tells a new worker all that it needs: at the start, and when it takes the place of another. */
  init(heartbeat: SharedArrayBuffer, isRestart: boolean): void;
  onEvent(event: Event): void;
  /** Makes a worker that sleeps wake up, and so beat its heartbeat. */
  wake(): void;
  /** Why a new worker could not go on where the old one stopped, if it could not. */
  obstacle?(): string | undefined;
}

export interface Supervision {
  readonly log: Log;
  /** A thread cannot be brought back, so counts would stand still. */
  giveUp(failure: Failure): void;
}

/** A worker that is replaced when it dies or hangs. */
export class Thread<Command, Event> {
  private readonly heartbeat = new Heartbeat();
  private worker: Worker | undefined;
  private restartTimes: number[] = [];
  private lastBeat = 0;
  private missedChecks = 0;
  private isStopping = false;

  constructor(
    private readonly spec: WorkerSpec<Event>,
    private readonly supervision: Supervision,
  ) {}

  start(isRestart = false): void {
    const worker = spawnWorker(this.spec.kind);
    let cause = "it ended";
    worker.on("message", (event: Event) => this.spec.onEvent(event));
    worker.on("error", (error) => {
      cause = reasonOf(error);
    });
    worker.on("exit", () => this.replace(this.missedChecks >= MISSED_CHECKS ? "it hung" : cause));
    this.worker = worker;
    this.missedChecks = -BOOT_CHECKS;
    this.lastBeat = this.heartbeat.beats;
    this.spec.init(this.heartbeat.buffer, isRestart);
  }

  /** What is posted to a worker that has died is lost; `init` must make up for it. */
  post(command: Command): void {
    this.worker?.postMessage(command);
  }

  /** To be called every CHECK_INTERVAL_MS. */
  check(): void {
    if (!this.worker) return;
    const { beats } = this.heartbeat;
    if (beats !== this.lastBeat && this.missedChecks < MISSED_CHECKS) this.missedChecks = 0;
    else if (++this.missedChecks === MISSED_CHECKS) void this.worker.terminate();
    else if (this.missedChecks === 2 * MISSED_CHECKS) this.fail("it hangs in a system call", "it cannot be ended");
    this.lastBeat = beats;
    this.spec.wake();
  }

  /** `ask` may have the worker end by itself. One that is stuck in a system call is left behind. */
  async stop(ask?: () => void): Promise<void> {
    const { worker } = this;
    this.isStopping = true;
    if (!worker) return;
    const exited = new Promise((resolve) => worker.once("exit", resolve));
    const hasEnded = (): Promise<unknown> => Promise.race([exited, delay(END_TIMEOUT_MS, undefined, { ref: false })]);
    if (ask) {
      ask();
      await hasEnded();
    }
    void worker.terminate();
    this.spec.wake();
    await hasEnded();
  }

  private replace(cause: string): void {
    this.worker = undefined;
    if (this.isStopping) return;
    const now = performance.now();
    this.restartTimes = [...this.restartTimes.filter((time) => now - time < RESTARTS.withinMs), now];
    const isTooOften = this.restartTimes.length > RESTARTS.most;
    const obstacle = isTooOften ? `that was after ${RESTARTS.most} restarts in ten minutes` : this.spec.obstacle?.();
    if (obstacle) {
      this.fail(cause, obstacle);
      return;
    }
    this.supervision.log("error", `the thread that ${this.spec.task} failed, and is started again: ${cause}`);
    try {
      this.start(true);
    } catch (error) {
      this.fail(cause, `no other can be started: ${reasonOf(error)}`);
    }
  }

  private fail(cause: string, obstacle: string): void {
    const message = `the thread that ${this.spec.task} failed: ${cause}; ${obstacle} (start the probe again)`;
    this.supervision.giveUp(new Failure(message));
  }
}
