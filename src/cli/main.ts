// biome-ignore assist/source/organizeImports: the threads are to start before the other modules load
import { COUNTING_COMMANDS, LEAST_THREADS } from "./early-workers.ts";
import { checkAddressSpace } from "../app/address-space.ts";
import { claimProcess } from "../engine/threads/engine-flags.ts";
import { declareProgram } from "./program.ts";
import { runProgram } from "./run-program.ts";

runProgram((program) => {
  claimProcess();
  program.hook("preAction", (_, command) => {
    if (COUNTING_COMMANDS.includes(command.name())) checkAddressSpace(LEAST_THREADS);
  });
  declareProgram(program, process.argv[2]);
});
