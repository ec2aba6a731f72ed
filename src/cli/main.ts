import { checkAddressSpace } from "../app/address-space.ts";
import { loadConfig } from "../app/config/load-config.ts";
import { claimProcess } from "../engine/threads/engine-flags.ts";
import { installedVersion } from "../installation.ts";
import { addCheckConfigCommand } from "./check-config-command.ts";
import { addExtcapCommands } from "./extcap-commands.ts";
import { addExtractCommand } from "./extract-command.ts";
import { addFlowsCommand } from "./flows-command.ts";
import { addManagerCommands } from "./manager-commands.ts";
import { runProgram } from "./program.ts";
import { addReportCommand } from "./report-command.ts";
import { addServingCommands } from "./serving-commands.ts";

/** They start a capture worker and an aggregator before they know how many they need. */
const COUNTING_COMMANDS = ["run", "demo", "report", "flows"];
const LEAST_THREADS = 2;

runProgram((program) => {
  claimProcess();
  program
    .description("An RMON probe: counts what is on a mirror port or in a capture file, and serves it over SNMP.")
    .version(installedVersion())
    .hook("preAction", (_, command) => {
      if (COUNTING_COMMANDS.includes(command.name())) checkAddressSpace(LEAST_THREADS);
    });
  addServingCommands(program);
  addReportCommand(program);
  addFlowsCommand(program);
  addExtractCommand(program, loadConfig);
  addCheckConfigCommand(program);
  addManagerCommands(program);
  addExtcapCommands(program);
});
