// The fuzzer's loop: change an input of the corpus, run it, and keep it if it did something new.
import { Random } from "../src/random.ts";
import { type Entry, mutate } from "./mutate.ts";
import { runFinishers } from "./stand-ins/vitest.ts";
import { type Budget, type Finding, type Input, type Outcome, saved, type Target } from "./target.ts";
import { trace } from "./trace.ts";
import { type Problem, shrink, signatureOf, Trial } from "./trial.ts";

const MAX_FINDINGS = 10;

function cpuSeconds(): number {
  const { user, system } = process.cpuUsage();
  return (user + system) / 1e6;
}

export async function search(target: Target, seed: number, budget: Budget): Promise<Omit<Outcome, "coverage">> {
  const random = new Random(seed);
  const seeds = await target.seeds();
  await runFinishers();
  const corpus: Entry[] = [];
  const findings = new Map<string, Finding>();
  const limit = budget === "short" ? { inputs: target.shortRun } : budget;
  const startedAt = cpuSeconds();
  let [inputs, messages] = [0, 0];

  const isOver = (): boolean =>
    findings.size === MAX_FINDINGS ||
    ("inputs" in limit ? inputs >= seeds.length + limit.inputs : cpuSeconds() - startedAt > limit.seconds);

  const nextInput = (): Input => {
    if (inputs < seeds.length) return seeds[inputs];
    // Seeds are whole and valid, so they reach deepest; what was kept last has been tried least.
    const place = random.pick([random.below(seeds.length), random.below(corpus.length), -1 - random.below(16)]);
    const entry = corpus.at(place) ?? { input: random.pick(seeds), comparisons: [] };
    return mutate(entry, random.below(2) === 0 ? entry.input : random.pick(seeds), target, random);
  };

  while (!isOver()) {
    const trial = await Trial.start(target);
    let problem: Problem | undefined;
    do {
      const input = nextInput();
      problem = await trial.run(input);
      const isWorthKeeping = trace.takeNews() || inputs < seeds.length;
      if (isWorthKeeping && !problem) corpus.push({ input, comparisons: trace.comparisons() });
      inputs++;
      messages += input.length;
    } while (!problem && trial.episode.length < (target.inputsPerSession ?? 1) && !isOver());

    problem = await trial.end(problem);
    if (problem && !findings.has(signatureOf(problem))) {
      findings.set(signatureOf(problem), { problem, episode: saved(await shrink(target, trial.episode, problem)) });
    }
  }
  return { inputs, messages, kept: corpus.length, findings: [...findings.values()] };
}
