import type { Command } from "commander";
import { loadConfig } from "../app/config/load-config.ts";
import { UsageFailure } from "../failure.ts";
import { printable } from "../log.ts";
import { warn } from "./messages.ts";

export function addCheckConfigCommand(program: Command): void {
  program
    .command("check-config")
    .description("check a config file without opening any source")
    .argument("[file]", "the file")
    .option("--config <file>", "the same, as run takes it")
    .action(async (file: string | undefined, flags: { config?: string }) => {
      if (file !== undefined && flags.config !== undefined) {
        throw new UsageFailure("it checks one file at a time (give a file or --config, not both)");
      }
      const path = file ?? flags.config;
      if (path === undefined) throw new UsageFailure("there is nothing to check (give a config file)");
      const config = await loadConfig(path);
      const { checkConfig } = await import("../app/check-config.ts");
      await checkConfig(config, path, (_, message) => warn(message));
      const counts = `sources: ${config.sources.length}, rows and values: ${config.settings.length}`;
      process.stdout.write(`${printable(path)} is valid (${counts})\n`);
    });
}
