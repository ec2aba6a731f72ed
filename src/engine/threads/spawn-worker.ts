import { statSync } from "node:fs";
import { Worker } from "node:worker_threads";
import { Failure } from "../../failure.ts";
import { installedPath } from "../../installation.ts";

const KINDS = ["capture-worker", "aggregator-worker"] as const;
export type WorkerKind = (typeof KINDS)[number];

const spares = new Map<WorkerKind, Worker>();

const stamps = new Map<WorkerKind, string>();

/** Throws a Failure after an upgrade: the new code may lay out the shared memory in another way. */
function newWorker(kind: WorkerKind): Worker {
  const path = installedPath(`dist/${kind}.cjs`);
  const { ino, mtimeMs } = statSync(path);
  const stamp = `${ino} ${mtimeMs}`;
  if (stamp !== (stamps.get(kind) ?? stamp)) throw new Failure("the package has been replaced since the start");
  stamps.set(kind, stamp);
  return new Worker(path, { name: kind });
}

/** Starts the two threads that every probe needs, so that they boot while the rest of the code loads. */
export function startSpareWorkers(): void {
  for (const kind of KINDS.filter((each) => !spares.has(each))) {
    const worker = newWorker(kind).on("error", () => spares.delete(kind));
    worker.unref();
    spares.set(kind, worker);
  }
}

/** The worker waits for its setup, which must be the first message. */
export function spawnWorker(kind: WorkerKind): Worker {
  const worker = spares.get(kind) ?? newWorker(kind);
  spares.delete(kind);
  worker.ref();
  return worker;
}
