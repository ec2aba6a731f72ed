import { Command, CommanderError } from "commander";
import { checkAddressSpace, explainAllocation } from "../app/address-space.ts";
import { claimProcess } from "../engine/threads/engine-flags.ts";
import { Failure, UsageFailure } from "../failure.ts";
import { note } from "./messages.ts";
import { declareProgram } from "./program.ts";

enum Exit {
  Success,
  Failure,
  WrongCall,
}

/** They start a capture worker and an aggregator before they know how many they need. */
const COUNTING_COMMANDS = ["run", "demo", "report", "flows"];
const LEAST_THREADS = 2;

const EXIT_TIMEOUT_MS = 10_000;

/** Makes one line of commander's message, with a fix if it has none. */
function complainOfCall(message: string): void {
  const line = message
    .replace(/^error: /, "")
    .trim()
    // The value of a mistyped flag may be a community.
    .replace(/^(unknown option '[^=]*)=.*'/, "$1'")
    .replace("\n(Did", " (did");
  note(line.endsWith(")") ? line : `${line} (see --help)`);
}

async function main(): Promise<Exit> {
  claimProcess();
  const program = new Command()
    .exitOverride()
    .configureOutput({ outputError: complainOfCall })
    .hook("preAction", (_, command) => {
      if (COUNTING_COMMANDS.includes(command.name())) checkAddressSpace(LEAST_THREADS);
    });
  declareProgram(program);
  try {
    await program.parseAsync();
    return Exit.Success;
  } catch (thrown) {
    const error = explainAllocation(thrown);
    if (error instanceof CommanderError) return error.exitCode === 0 ? Exit.Success : Exit.WrongCall;
    if (!(error instanceof Failure)) throw error;
    for (const message of [error.message, ...error.more]) note(message);
    return error instanceof UsageFailure ? Exit.WrongCall : Exit.Failure;
  }
}

// Whoever read our output may have gone; that is no reason to stop.
process.stdout.on("error", () => {});
void main().then((status) => {
  // A signal may have set a status of its own.
  if (status !== Exit.Success) process.exitCode = status;
  // Node waits for its threads at exit, and one that is stuck in a system call never ends.
  if (status === Exit.Failure) setTimeout(() => process.kill(process.pid, "SIGKILL"), EXIT_TIMEOUT_MS).unref();
});
