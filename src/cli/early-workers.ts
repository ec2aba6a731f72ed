// The launcher starts the two threads of a probe, so that they boot while the command loads.
import { checkAddressSpace } from "../app/address-space.ts";
import { type Spares, startSpareWorkers } from "../engine/threads/spawn-worker.ts";
import { Failure } from "../failure.ts";

/** They start a capture worker and an aggregator before they know how many they need. */
export const COUNTING_COMMANDS = ["run", "demo", "report", "flows"];
export const LEAST_THREADS = 2;

/** A probe must change its user before it has threads, and a config file may name one. */
const FLAGS_THAT_WAIT = /^(--user|--config|--help|-h)/;

export function startEarlyWorkers([command, ...words]: readonly string[]): Spares | undefined {
  if (!COUNTING_COMMANDS.includes(command) || words.some((word) => FLAGS_THAT_WAIT.test(word))) return undefined;
  try {
    checkAddressSpace(LEAST_THREADS);
    return startSpareWorkers();
  } catch (error) {
    // The command checks again, and says what is wrong.
    if (error instanceof Failure) return undefined;
    throw error;
  }
}
