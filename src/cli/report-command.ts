import type { Command } from "commander";
import { loadConfig } from "../app/config/load-config.ts";
import type { Options } from "../app/config/options.ts";
import { startSpareWorkers } from "../engine/threads/spawn-worker.ts";
import { wholeNumber } from "../text/value-types.ts";
import { addFlags, flagParser } from "./flags.ts";
import { warn } from "./messages.ts";
import { ProgressBar } from "./progress-bar.ts";

export const CAPTURE_FILES =
  "a pcap, pcapng or ERF file; the files or the folder of a rotated set; or - for standard input";

interface ReportOptions extends Partial<Options> {
  readonly config?: string;
  readonly json?: boolean;
  readonly top: number;
}

async function printReport([path, ...morePaths]: string[], { config, ...options }: ReportOptions): Promise<void> {
  startSpareWorkers();
  const { FileReport } = await import("../app/file-report.ts");
  const { reportJson } = await import("../outputs/report/report.ts");
  const { reportText } = await import("../outputs/report/report-text.ts");
  const { ClientRun } = await import("./client-run.ts");
  const bar = new ProgressBar();
  const log = (_: unknown, message: string): void => {
    bar.erase();
    warn(message);
  };
  const report = new FileReport({ ...options, path, morePaths }, log, await loadConfig(config));
  bar.start(() => report.fractionRead);
  const result = await report.make().finally(() => bar.stop());
  await new ClientRun().write(options.json ? reportJson(result) : reportText(result));
}

export function addReportCommand(program: Command): void {
  const report = program
    .command("report")
    .description("print the totals, top hosts and top conversations of a capture file")
    .argument("<file...>", CAPTURE_FILES)
    .option("--json", "print JSON")
    .option("--config <file>", "take names from this config file, and audit the PPP links against what it provisions")
    .option("--top <n>", "how many hosts and conversations to list", flagParser(wholeNumber(0, 1_000_000)), 10);
  addFlags(report, ({ group }) => group === "Counting").action(printReport);
}
