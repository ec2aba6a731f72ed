import { Worker } from "node:worker_threads";
import { installedPath } from "../installation.ts";

const KINDS = ["capture-worker", "aggregator-worker"] as const;
export type WorkerKind = (typeof KINDS)[number];

const spares = new Map<WorkerKind, Worker>();

function newWorker(kind: WorkerKind): Worker {
  return new Worker(installedPath(`dist/${kind}.cjs`), { name: kind });
}

/** Starts the two threads that every probe needs, so that they boot while the rest of the code loads. */
export function startSpareWorkers(): void {
  for (const kind of KINDS) {
    const worker = newWorker(kind).on("error", () => spares.delete(kind));
    worker.unref();
    spares.set(kind, worker);
  }
}

/** It waits for its setup, which is the first message. */
export function spawnWorker(kind: WorkerKind): Worker {
  const worker = spares.get(kind) ?? newWorker(kind);
  spares.delete(kind);
  worker.ref();
  return worker;
}
