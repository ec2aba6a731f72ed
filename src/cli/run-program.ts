import { Command, CommanderError } from "commander";
import { explainAllocation } from "../app/address-space.ts";
import { Failure, UsageFailure } from "../failure.ts";
import { note } from "./messages.ts";

enum Exit {
  Success,
  Failure,
  WrongCall,
}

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

async function parseAndRun(addCommands: (program: Command) => void): Promise<Exit> {
  const program = new Command("rmon-probe").exitOverride().configureOutput({ outputError: complainOfCall });
  addCommands(program);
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

/** Runs the command that the arguments name, and sets the exit status. */
export function runProgram(addCommands: (program: Command) => void): void {
  // Whoever read our output may have gone; that is no reason to stop.
  process.stdout.on("error", () => {});
  void parseAndRun(addCommands).then((status) => {
    // A signal may have set a status of its own.
    if (status !== Exit.Success) process.exitCode = status;
    // Node waits for its threads at exit, and one that is stuck in a system call never ends.
    if (status === Exit.Failure) setTimeout(() => process.kill(process.pid, "SIGKILL"), EXIT_TIMEOUT_MS).unref();
  });
}
