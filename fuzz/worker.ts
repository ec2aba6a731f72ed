// Does one job, in a thread of its own and from the instrumented bundle.
import { parentPort, workerData } from "node:worker_threads";
import { LastInput } from "./last-input.ts";
import { search } from "./search.ts";
import type { Job, Outcome, SavedEpisode, Target } from "./target.ts";
import { trace } from "./trace.ts";
import { replay } from "./trial.ts";

/** The numbers of a source file's branches. */
export interface BranchRange {
  readonly file: string;
  readonly first: number;
  readonly branches: number;
}

export interface WorkerData {
  readonly job: Job;
  readonly ranges: readonly BranchRange[];
  readonly lastInput: SharedArrayBuffer;
}

function recorded(target: Target, last: LastInput): Target {
  return {
    ...target,
    async start() {
      const session = await target.start();
      return {
        ...session,
        run(input) {
          last.write(input);
          return session.run(input);
        },
      };
    },
  };
}

async function replayed(target: Target, episode: SavedEpisode): Promise<Omit<Outcome, "coverage">> {
  const inputs = episode.map((input) => input.map((message) => Buffer.from(message, "hex")));
  const problem = await replay(target, inputs);
  return {
    inputs: inputs.length,
    messages: inputs.flat().length,
    kept: 0,
    findings: problem ? [{ problem, episode }] : [],
  };
}

export async function work(targets: Readonly<Record<string, () => Promise<{ default: Target }>>>): Promise<void> {
  const { job, ranges, lastInput }: WorkerData = workerData;
  const target = recorded((await targets[job.target]()).default, new LastInput(lastInput));
  // The agent survives a defect by logging it and answering genErr.
  console.error = (message: unknown) => {
    trace.fault ??= new Error(String(message));
  };
  const result = job.replay ? await replayed(target, job.replay) : await search(target, job.seed, job.budget);
  const coverage = ranges
    .filter(({ file, branches }) => branches > 0 && target.files.test(file))
    .map(({ file, first, branches }) => {
      const reached = trace.seen.subarray(first, first + branches).filter(Boolean).length;
      return { file, branches, reached };
    });
  parentPort?.postMessage({ ...result, coverage } satisfies Outcome);
}
