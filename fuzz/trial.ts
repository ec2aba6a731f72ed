// Runs inputs in a target's session, and cuts those that fail down to what matters.
import { runFinishers } from "./stand-ins/vitest.ts";
import type { Episode, Input, Session, Target } from "./target.ts";
import { trace } from "./trace.ts";

const MAX_SHRINKING_TRIES = 150;

/** A failure's text, with its stack. */
export type Problem = string;

async function problemOf(step: () => unknown): Promise<Problem | undefined> {
  trace.begin();
  try {
    await step();
    if (trace.fault) throw trace.fault;
    return undefined;
  } catch (thrown) {
    const error = trace.fault ?? thrown;
    return error instanceof Error ? (error.stack ?? error.message) : String(error);
  }
}

/** What two failures with one cause have in common. */
export function signatureOf(problem: Problem): string {
  const [first] = problem.split("\n");
  const place = first.includes("a hang") ? "" : /\n +at (\S+)/.exec(problem)?.[1];
  return `${first.replace(/-?\d[\d.e+]*/g, "N").slice(0, 60)} ${place}`;
}

/** One session, and what it has been given. */
export class Trial {
  readonly episode: Input[] = [];

  static async start(target: Target): Promise<Trial> {
    trace.begin();
    return new Trial(await target.start());
  }

  private constructor(private readonly session: Session) {}

  run(input: Input): Promise<Problem | undefined> {
    this.episode.push(input);
    return problemOf(() => this.session.run(input));
  }

  /** Makes the last checks, unless the session has already failed. */
  async end(earlier?: Problem): Promise<Problem | undefined> {
    const problem = earlier ?? (await problemOf(() => this.session.finish?.()));
    const atExit = await problemOf(runFinishers);
    return problem ?? atExit;
  }
}

export async function replay(target: Target, episode: Episode): Promise<Problem | undefined> {
  const trial = await Trial.start(target);
  let problem: Problem | undefined;
  for (const input of episode) problem ??= await trial.run(input);
  return trial.end(problem);
}

/** Leaves out inputs, and then messages, for as long as the same failure remains. */
export async function shrink(target: Target, episode: Episode, problem: Problem): Promise<Episode> {
  let tries = 0;
  async function fewest<Item>(all: readonly Item[], episodeOf: (items: Item[]) => Episode): Promise<readonly Item[]> {
    let items = all;
    for (let size = items.length >> 1; size > 0; size >>= 1) {
      for (let at = 0; at < items.length && size < items.length && tries++ < MAX_SHRINKING_TRIES; ) {
        const fewer = items.toSpliced(at, size);
        const again = await replay(target, episodeOf(fewer));
        if (again && signatureOf(again) === signatureOf(problem)) items = fewer;
        else at += size;
      }
    }
    return items;
  }
  const inputs = [...(await fewest(episode, (fewer) => fewer))];
  for (const [place, input] of inputs.entries())
    inputs[place] = await fewest(input, (fewer) => inputs.with(place, fewer));
  return inputs;
}
