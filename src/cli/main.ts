import { checkAddressSpace } from "../app/address-space.ts";
import { claimProcess } from "../engine/threads/engine-flags.ts";
import { adoptSpareWorkers, type Spares } from "../engine/threads/spawn-worker.ts";
import { COUNTING_COMMANDS, LEAST_THREADS } from "./early-workers.ts";
import { declareProgram } from "./program.ts";
import { runProgram } from "./run-program.ts";

/** The bundle is a function, and this is one of its parameters. */
declare const earlyWorkers: Spares | undefined;

runProgram((program) => {
  claimProcess();
  if (earlyWorkers) adoptSpareWorkers(earlyWorkers);
  program.hook("preAction", (_, command) => {
    if (COUNTING_COMMANDS.includes(command.name())) checkAddressSpace(LEAST_THREADS);
  });
  declareProgram(program, process.argv[2]);
});
