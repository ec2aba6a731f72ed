/** Long work, written as a generator that yields wherever it may be interrupted. */
export type Work<Result = void> = Generator<void, Result, void>;

const SLICE_MS = 1;

/** A round-robin queue that runs one slice per turn of the event loop. Each entry returns whether it has more to do. */
const waiting: (() => boolean)[] = [];

function takeTurn(): void {
  const hasMore = waiting[0]();
  const [first] = waiting.splice(0, 1);
  if (hasMore) waiting.push(first);
  if (waiting.length > 0) setImmediate(takeTurn);
}

function runSlice<Result>(work: Work<Result>): IteratorResult<void, Result> {
  const end = performance.now() + SLICE_MS;
  let step = work.next();
  while (!step.done && performance.now() < end) step = work.next();
  return step;
}

function runRest<Result>(work: Work<Result>): Promise<Result> {
  return new Promise((resolve, reject) => {
    const proceed = (): boolean => {
      try {
        const step = runSlice(work);
        if (!step.done) return true;
        resolve(step.value);
      } catch (error) {
        reject(error);
      }
      return false;
    };
    if (waiting.push(proceed) === 1) setImmediate(takeTurn);
  });
}

/**
 * Does the work a slice at a time, so that requests are answered in between. The first slice runs at once: short
 * work returns its result, and only long work returns a promise.
 */
export function inSlices<Result>(work: Work<Result>): Result | Promise<Result> {
  const step = runSlice(work);
  return step.done ? step.value : runRest(work);
}
