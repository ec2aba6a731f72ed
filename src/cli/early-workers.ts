// main.ts imports this first, so that the two threads of a probe boot while the rest of the command loads.
import { checkAddressSpace } from "../app/address-space.ts";
import { startSpareWorkers } from "../engine/threads/spawn-worker.ts";
import { Failure } from "../failure.ts";

/** They start a capture worker and an aggregator before they know how many they need. */
export const COUNTING_COMMANDS = ["run", "demo", "report", "flows"];
export const LEAST_THREADS = 2;

/** A probe must change its user before it has threads, and a config file may name one. */
const FLAGS_THAT_WAIT = /^(--user|--config|--help|-h)/;

const [command, ...words] = process.argv.slice(2);
if (COUNTING_COMMANDS.includes(command) && !words.some((word) => FLAGS_THAT_WAIT.test(word))) {
  try {
    checkAddressSpace(LEAST_THREADS);
    startSpareWorkers();
  } catch (error) {
    // The command checks again, and says what is wrong.
    if (!(error instanceof Failure)) throw error;
  }
}
