// Has a worker do a job, and catches what it cannot report itself: its death, and a hang outside instrumented code.
import { Worker } from "node:worker_threads";
import type { Bundle } from "./bundle.ts";
import { LastInput } from "./last-input.ts";
import { type Job, type Outcome, saved } from "./target.ts";
import type { WorkerData } from "./worker.ts";

const MAX_HEAP_MB = 512;
const STUCK_SECONDS = 120;

export function run({ code, ranges }: Bundle, job: Job): Promise<Outcome> {
  const last = new LastInput();
  const worker = new Worker(code, {
    eval: true,
    env: {},
    execArgv: [],
    resourceLimits: { maxOldGenerationSizeMb: MAX_HEAP_MB },
    workerData: { job, ranges, lastInput: last.memory } satisfies WorkerData,
  });
  return new Promise((resolve) => {
    const end = (outcome: Outcome): void => {
      clearInterval(watchdog);
      void worker.terminate();
      resolve(outcome);
    };
    const fail = (problem: string): void => {
      const findings = [{ problem, episode: job.replay ?? saved([last.read()]) }];
      end({ inputs: last.number, messages: 0, kept: 0, coverage: [], findings });
    };
    let numberBefore = -1;
    const watchdog = setInterval(() => {
      if (last.number === numberBefore) fail(`a hang: one input took more than ${STUCK_SECONDS} seconds`);
      numberBefore = last.number;
    }, 1000 * STUCK_SECONDS);
    worker.on("message", end);
    worker.on("error", (error) => fail(error.stack ?? String(error)));
    worker.on("exit", () => fail("a hang: the input waits for something that will never happen"));
  });
}
