// The entry of `extract` without a config file. It loads none of the probe's features.
import { addExtractCommand } from "./extract-command.ts";
import { runProgram } from "./run-program.ts";

runProgram((program) => addExtractCommand(program));
