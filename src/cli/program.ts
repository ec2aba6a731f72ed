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

/** Each function, with those of its commands that are to start quickly. The help lists them in this order. */
const DECLARATIONS: readonly (readonly [declare: (program: Command) => void, ...names: string[]])[] = [
  [addServingCommands, "demo", "run"],
  [addReportCommand, "report"],
  [addFlowsCommand, "flows"],
  [addQueryCommand, "query"],
  [(program) => addExtractCommand(program, loadConfig)],
  [addSetupCommand],
  [addCheckConfigCommand],
  [addManagerCommands],
  [addExtcapCommands],
];

/** Commands inherit the settings that `program` has by then. If `called` is a listed command, the others are left out. */
export function declareProgram(program: Command, called = ""): Command {
  program
    .name("rmon-probe")
    .description("An RMON probe: counts what is on a mirror port or in a capture file, and serves it over SNMP.")
    .version(installedVersion());
  const needed = DECLARATIONS.filter((declaration) => declaration.includes(called));
  for (const [declare] of needed.length > 0 ? needed : DECLARATIONS) declare(program);
  return program;
}
