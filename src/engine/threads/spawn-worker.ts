import { statSync } from "node:fs";
import { createRequire } from "node:module";
import type { Worker } from "node:worker_threads";
import { Failure } from "../../failure.ts";
import { installedPath } from "../../installation.ts";

const KINDS = ["capture-worker", "aggregator-worker"] as const;
export type WorkerKind = (typeof KINDS)[number];

/** The threads that wait to be used, and the file that each kind was first started from. */
export interface Spares {
  readonly workers: Map<WorkerKind, Worker>;
  readonly stamps: Map<WorkerKind, string>;
}

let spares: Spares = { workers: new Map(), stamps: new Map() };

/** Throws a Failure after an upgrade: the new code may lay out the shared memory in another way. */
function newWorker(kind: WorkerKind): Worker {
  const path = installedPath(`dist/${kind}.cjs`);
  const { ino, mtimeMs } = statSync(path);
  const stamp = `${ino} ${mtimeMs}`;
  if (stamp !== (spares.stamps.get(kind) ?? stamp)) throw new Failure("the package has been replaced since the start");
  spares.stamps.set(kind, stamp);
  // Not every command needs threads.
  const threads: typeof import("node:worker_threads") = createRequire(import.meta.url)("node:worker_threads");
  return new threads.Worker(path, { name: kind });
}

/** Starts the two threads that every probe needs, so that they boot while the rest of the code loads. */
export function startSpareWorkers(): Spares {
  for (const kind of KINDS.filter((each) => !spares.workers.has(each))) {
    const worker = newWorker(kind).on("error", () => spares.workers.delete(kind));
    worker.unref();
    spares.workers.set(kind, worker);
  }
  return spares;
}

/** The launcher has a copy of this module, with which it may have started the threads already. */
export function adoptSpareWorkers(started: Spares): void {
  spares = started;
}

/** The worker waits for its setup, which must be the first message. */
export function spawnWorker(kind: WorkerKind): Worker {
  const worker = spares.workers.get(kind) ?? newWorker(kind);
  spares.workers.delete(kind);
  worker.ref();
  return worker;
}
