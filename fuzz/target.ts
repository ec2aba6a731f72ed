import type { Random } from "../src/random.ts";

/** Messages in order: the frames of a link, the records of a file, a manager's requests. */
export type Input = readonly Buffer[];

/** What one session was given, in order. Running it again in a new session has the same outcome. */
export type Episode = readonly Input[];

/** A parser, and whatever state it keeps. Any exception is a finding, so a session catches the parser's own errors. */
export interface Session {
  /** The messages must not be changed. */
  run(input: Input): void | Promise<void>;
  /** For checks that cost too much to make after each input. */
  finish?(): void | Promise<void>;
}

/** The default export of a file in test/fuzz/targets/. */
export interface Target {
  /** The source files whose coverage is reported. That of all files guides the search. */
  readonly files: RegExp;
  /** How many inputs `npm run test:system` tries. */
  readonly shortRun: number;
  /** How many inputs share a session, if starting one is slow. */
  readonly inputsPerSession?: number;
  /** Whether an input is a single message, because one has no bearing on the next. */
  readonly isSingle?: boolean;
  seeds(): readonly Input[] | Promise<readonly Input[]>;
  start(): Session | Promise<Session>;
  /** A change that knows the format. `donor` is any message of the corpus. */
  mutate?(message: Buffer, random: Random, donor: Buffer): Buffer;
}

/** Ends after so many inputs or seconds of CPU time, or after the target's own `shortRun`. */
export type Budget = { readonly inputs: number } | { readonly seconds: number } | "short";

export interface Job {
  readonly target: string;
  readonly seed: number;
  readonly budget: Budget;
  /** Is run in the place of the search. */
  readonly replay?: SavedEpisode;
}

/** Each message in hexadecimal. */
export type SavedEpisode = readonly (readonly string[])[];

export interface Finding {
  readonly problem: string;
  readonly episode: SavedEpisode;
}

export interface FileCoverage {
  readonly file: string;
  readonly branches: number;
  readonly reached: number;
}

export interface Outcome {
  readonly inputs: number;
  readonly messages: number;
  /** How many inputs were kept because they did something new. */
  readonly kept: number;
  readonly coverage: readonly FileCoverage[];
  readonly findings: readonly Finding[];
}

export function saved(episode: Episode): SavedEpisode {
  return episode.map((input) => input.map((message) => message.toString("hex")));
}
