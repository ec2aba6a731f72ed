import type { Command } from "commander";
import type { QueryTexts } from "../features/recording/extract/query.ts";
import { filePath } from "../text/paths.ts";
import { flagParser } from "./flag-parser.ts";

export interface ExtractFlags extends QueryTexts {
  readonly record?: string;
  readonly config?: string;
  readonly write?: string;
  readonly list?: boolean;
}

type LoadConfig = (path: string | undefined) => Promise<{ readonly options: { readonly record?: string } }>;

/** A flag that is given again adds to its list. */
const joined = (text: string, earlier: string | undefined): string =>
  earlier === undefined ? text : `${earlier},${text}`;

export function addExtractCommand(program: Command, loadConfig?: LoadConfig): void {
  program
    .command("extract")
    .description("write recorded frames as one pcapng file, in time order")
    .option("--record <dir>", "the recording's folder (default: recording in the state folder)", flagParser(filePath))
    .option("--config <file>", "take the folder from the probe's config file")
    .option("-w, --write <file>", "where to write; - is standard output", flagParser(filePath))
    .option("--list", "write nothing, but say which times and which evidence the recording has")
    .optionsGroup(
      "Conditions (a frame must meet each; several hosts or ports, repeated or with commas, are alternatives):",
    )
    .option("--from <time>", "such as 2026-03-01T03:00:00Z, a local 2026-03-01 03:00 or 03:00, or 15m ago")
    .option("--to <time>", "the end, which is not included")
    .option("--through <time>", "an end that is included, such as that of a flow record")
    .option("--host <host>", "from or to this address, network or name", joined)
    .option("--port <n>", "from or to this TCP, UDP or SCTP port", joined)
    .option("--flow <flow>", "of one flow, such as tcp,192.0.2.1,40000,192.0.2.2,443")
    .option("--filter <expr>", "matches a tcpdump expression")
    .option("--source <ifIndex>", "of this source")
    .option("--evidence <id>", "of this evidence, as --list numbers it")
    .action(async (flags: ExtractFlags) => {
      const folder = flags.record ?? (await loadConfig?.(flags.config))?.options.record;
      await (await import("./extract.ts")).extract(folder, flags);
    });
}
