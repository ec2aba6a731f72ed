// Every command and flag. The man page and the shell completions are made from this too.
import type { Command } from "commander";
import { loadConfig } from "../app/config/load-config.ts";
import { installedVersion } from "../installation.ts";
import { addCheckConfigCommand } from "./check-config-command.ts";
import { addExtcapCommands } from "./extcap-commands.ts";
import { addExtractCommand } from "./extract-command.ts";
import { addFlowsCommand } from "./flows-command.ts";
import { addManagerCommands } from "./manager-commands.ts";
import { addQueryCommand } from "./query-command.ts";
import { addReportCommand } from "./report-command.ts";
import { addServingCommands } from "./serving-commands.ts";
import { addSetupCommand } from "./setup-command.ts";

/** Commands inherit the settings that `program` has by then. */
export function declareProgram(program: Command): Command {
  program
    .name("rmon-probe")
    .description("An RMON probe: counts what is on a mirror port or in a capture file, and serves it over SNMP.")
    .version(installedVersion());
  addServingCommands(program);
  addReportCommand(program);
  addFlowsCommand(program);
  addQueryCommand(program);
  addExtractCommand(program, loadConfig);
  addSetupCommand(program);
  addCheckConfigCommand(program);
  addManagerCommands(program);
  addExtcapCommands(program);
  return program;
}
