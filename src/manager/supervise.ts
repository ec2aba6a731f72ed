// Keeps a command that runs for long going while its agent falls silent, restarts or loses the command's rows.
import { setTimeout } from "node:timers/promises";
import { Failure } from "../failure.ts";
import { NoAnswer, Refused } from "./failures.ts";
import type { OwnRows } from "./own-rows.ts";
import type { Session } from "./session.ts";

const RETRY_PAUSE_MS = 500;

/** What was set up on the agent is gone, or has started afresh. */
export class SetupLost extends Error {}

export interface Supervision {
  readonly stop: AbortSignal;
  /** How long the agent may be silent. */
  readonly timeoutMs: number;
  warn(message: string): void;
}

/** One round of the work. It starts by checking its setup, and throws SetupLost. False ends the work. */
type Step = () => Promise<boolean>;

/** Ends early, and without an error, at `stop`. */
export function pause(milliseconds: number, stop: AbortSignal): Promise<void> {
  return setTimeout(milliseconds, undefined, { signal: stop }).catch(() => {});
}

/** Sets up, and takes steps until one ends the work or `stop` does. A failure of the first setup is final. */
export async function supervise(
  session: Session,
  rows: OwnRows,
  { stop, timeoutMs, warn }: Supervision,
  setUp: () => Promise<Step>,
): Promise<void> {
  let step: Step | undefined = await setUp().catch((error) => {
    if (!(error instanceof SetupLost)) throw error;
    throw new Failure(`${session.name} has no active control row for this, or has just lost it (try again)`);
  });
  let silentSince: number | undefined;
  let wasRefused = false;
  while (!stop.aborted) {
    try {
      if (!step) {
        await rows.remove();
        step = await setUp();
      }
      if (!(await step())) return;
      if (silentSince !== undefined) warn(`${session.name} answers again`);
      silentSince = undefined;
      wasRefused = false;
      continue;
    } catch (error) {
      if (error instanceof SetupLost) {
        warn(`${session.name} has restarted, or rows that this command needs were removed; starting again`);
        step = silentSince = undefined;
      } else if (error instanceof NoAnswer) {
        if (silentSince === undefined) warn(`no answer from ${session.name}; trying for ${timeoutMs / 1000} s more`);
        silentSince ??= performance.now();
        if (performance.now() - silentSince >= timeoutMs) throw error;
      } else if (error instanceof Refused && !wasRefused) {
        // A SET is refused if its row has just gone. The next step will find that out.
        wasRefused = true;
      } else throw error;
    }
    await pause(RETRY_PAUSE_MS, stop);
  }
}
