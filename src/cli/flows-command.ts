import { isatty } from "node:tty";
import type { Command } from "commander";
import { loadConfig } from "../app/config/load-config.ts";
import type { Options } from "../app/config/options.ts";
import { startSpareWorkers } from "../engine/threads/spawn-worker.ts";
import type { FlowRecord } from "../features/flows/flow-record.ts";
import { FLOW_FORMATS, FORMATS } from "../features/flows/flow-text.ts";
import { geoFormats } from "../features/flows/geo-formats.ts";
import { oneOf } from "../text/value-types.ts";
import { ClientRun } from "./client-run.ts";
import { addFlags, flagParser } from "./flags.ts";
import { LineWriter } from "./line-writer.ts";
import { warn } from "./messages.ts";
import { ProgressBar } from "./progress-bar.ts";
import { CAPTURE_FILES } from "./report-command.ts";

interface FlowsOptions extends Partial<Options> {
  readonly config?: string;
  readonly format: (typeof FLOW_FORMATS)[number];
}

async function printFlows(paths: string[], { config, format, ...options }: FlowsOptions): Promise<void> {
  startSpareWorkers();
  const { FileFlows } = await import("../app/file-flows.ts");
  const bar = new ProgressBar();
  const run = new ClientRun();
  const reader = {
    onRecord(record: FlowRecord): void {
      write(output.chunk, record);
      output.onLine();
    },
    backpressure: () => output.backpressure,
    drain: async () => output.backpressure,
  };
  const log = (_: unknown, message: string): void => {
    bar.erase();
    warn(message);
  };
  const flows = new FileFlows(paths, options, reader, log, await loadConfig(config));
  const { labels } = flows;
  const { header, write } = (labels.hasGeo ? geoFormats(labels) : FORMATS)[format];
  const output: LineWriter = new LineWriter(run, header, () => isatty(1) && bar.erase());
  const print = async (): Promise<void> => {
    bar.start(() => flows.fractionRead);
    try {
      await flows.read(run.stop);
    } catch (error) {
      // The records of the frames before a damaged part of a file are true.
      await output.end(false);
      throw error;
    } finally {
      bar.stop();
    }
    await output.end(true);
  };
  // A signal is how a live pipe ends, so its open flows are printed first.
  await (flows.isPipe ? run.catchingSignals(print) : print());
}

export function addFlowsCommand(program: Command): void {
  const flows = program
    .command("flows")
    .description("print a record for each flow of a capture file, with its round trips and response times")
    .argument("<file...>", CAPTURE_FILES)
    .option("--format <format>", "table, csv, or json with one object a line", flagParser(oneOf(FLOW_FORMATS)), "table")
    .option("--config <file>", "take the names of hosts and services from this config file");
  addFlags(flows, ({ group }) => group === "Counting").action(printFlows);
}
