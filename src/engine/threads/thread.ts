import { setTimeout as delay } from "node:timers/promises";
import type { Worker } from "node:worker_threads";
import { Failure, reasonOf } from "../../failure.ts";
import type { Log } from "../../log.ts";
import { Heartbeat } from "../../memory/heartbeat.ts";
import { spawnWorker, type WorkerKind } from "./spawn-worker.ts";

export const CHECK_INTERVAL_MS = 2000;
/**
 * A hang is measured in checks, not in time, so that a suspended process does not find its threads hung when it
 * resumes.
 */
const MISSED_CHECKS = 5;
/** Extra checks that a new worker may miss. Dozens may boot at once on few cores. */
const BOOT_CHECKS = 25;
const RESTARTS = { most: 5, withinMs: 600_000 };
const END_TIMEOUT_MS = 5000;

/** Describes a worker, and connects it to its owner. */
export interface WorkerSpec<Event> {
  readonly kind: WorkerKind;
  /** Names the thread in messages, such as "aggregator thread". */
  readonly label: string;
  /** Sends a new worker its setup, both at the start and after a restart. */
  init(heartbeat: SharedArrayBuffer, isRestart: boolean): void;
  onEvent(event: Event): void;
  /** Wakes a sleeping worker, so that it advances its heartbeat. */
  wake(): void;
  /** Why a restarted worker could not resume the old one's work, or undefined if it could. */
  obstacle?(): string | undefined;
}

export interface Supervision {
  readonly log: Log;
  /** Called when a thread cannot be restarted, which would leave the counters frozen. */
  giveUp(failure: Failure): void;
}

/** A supervised worker, which is restarted when it dies or its heartbeat stops. */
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

  /** A message to a dead worker is lost, so `init` must replay whatever the new worker needs. */
  post(command: Command): void {
    this.worker?.postMessage(command);
  }

  /** To be called every CHECK_INTERVAL_MS. */
  check(): void {
    if (!this.worker) return;
    const { beats } = this.heartbeat;
    if (beats !== this.lastBeat && this.missedChecks < MISSED_CHECKS) this.missedChecks = 0;
    else if (++this.missedChecks === MISSED_CHECKS) void this.worker.terminate();
    else if (this.missedChecks === 2 * MISSED_CHECKS) this.fail("it hangs in a system call", "it cannot be terminated");
    this.lastBeat = beats;
    this.spec.wake();
  }

  /**
   * `requestExit` requests a graceful exit before the worker is terminated. A worker that is stuck in a system call is
   * abandoned.
   */
  async stop(requestExit?: () => void): Promise<void> {
    const { worker } = this;
    this.isStopping = true;
    if (!worker) return;
    const exited = new Promise((resolve) => worker.once("exit", resolve));
    const hasEnded = (): Promise<unknown> => Promise.race([exited, delay(END_TIMEOUT_MS, undefined, { ref: false })]);
    if (requestExit) {
      requestExit();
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
    const obstacle = isTooOften ? `giving up after ${RESTARTS.most} restarts in ten minutes` : this.spec.obstacle?.();
    if (obstacle) {
      this.fail(cause, obstacle);
      return;
    }
    this.supervision.log("error", `${this.spec.label} failed (${cause}); restarting`);
    try {
      this.start(true);
    } catch (error) {
      this.fail(cause, `cannot restart it: ${reasonOf(error)}`);
    }
  }

  private fail(cause: string, obstacle: string): void {
    const message = `${this.spec.label} failed (${cause}); ${obstacle} (restart the probe)`;
    this.supervision.giveUp(new Failure(message));
  }
}
