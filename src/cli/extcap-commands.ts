// Declares the commands for Wireshark's extcap interface. What they do is loaded only when one of them runs.
import type { Command } from "commander";
import { filePath } from "../text/paths.ts";
import { flagParser } from "./flag-parser.ts";

export function addExtcapCommands(program: Command): void {
  const load = (): Promise<typeof import("./extcap.ts")> => import("./extcap.ts");
  const folder = ["--folder <dir>", "Wireshark's extcap folder (default: your own)", flagParser(filePath)] as const;
  const extcap = program.command("extcap").description("let Wireshark capture from any RMON agent");
  extcap
    .command("install")
    .description("add the interface rmon-probe to your Wireshark and tshark")
    .argument("[host...]", "agents that get an interface of their own, each as HOST or HOST:PORT")
    .option(...folder)
    .action(async (agents, flags) => (await load()).installExtcap(agents, flags));
  extcap
    .command("uninstall")
    .description("remove it again")
    .option(...folder)
    .action(async (flags) => (await load()).uninstallExtcap(flags));
  extcap
    .command("run")
    .description("what Wireshark calls")
    .argument("[argument...]", "those of extcap(4)")
    .allowUnknownOption()
    .action(async (words) => (await load()).runExtcap(words));
}
