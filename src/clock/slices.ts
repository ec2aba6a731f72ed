import { setImmediate as nextTurn } from "node:timers/promises";

/** Long work, written as a generator that yields wherever it may be interrupted. */
export type Work<Result = void> = Generator<void, Result, void>;

const SLICE_MS = 2;

function runSlice<Result>(work: Work<Result>): IteratorResult<void, Result> {
  const end = performance.now() + SLICE_MS;
  let step = work.next();
  while (!step.done && performance.now() < end) step = work.next();
  return step;
}

async function runRest<Result>(work: Work<Result>): Promise<Result> {
  for (;;) {
    await nextTurn();
    const step = runSlice(work);
    if (step.done) return step.value;
  }
}

/**
 * Does the work a slice at a time, so that requests are answered in between. The first slice runs at once: short
 * work returns its result, and only long work returns a promise.
 */
export function inSlices<Result>(work: Work<Result>): Result | Promise<Result> {
  const step = runSlice(work);
  return step.done ? step.value : runRest(work);
}
