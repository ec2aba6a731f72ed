import { existsSync } from "node:fs";
import type { Command } from "commander";
import { defaultStateFolder } from "../app/state/state-folder.ts";
import { UsageFailure } from "../failure.ts";
import { archiveIn } from "../features/archive/archive-options.ts";
import type { Sum } from "../features/archive/query/answers.ts";
import {
  BadParameter,
  FILTERS,
  KEYS,
  type Key,
  keyList,
  parseQuestion,
  type Question,
} from "../features/archive/query/question.ts";
import { FLOW_FORMATS, FORMATS, tableRow } from "../features/flows/flow-text.ts";
import { jsonText } from "../text/escapes.ts";
import { filePath } from "../text/paths.ts";
import { largeNumber } from "../text/quantities.ts";
import { columns } from "../text/tables.ts";
import { oneOf } from "../text/value-types.ts";
import { ClientRun } from "./client-run.ts";
import { flagParser } from "./flags.ts";
import { warn } from "./messages.ts";
import { csvCell } from "./row-formats.ts";

type Format = (typeof FLOW_FORMATS)[number];

interface QueryFlags {
  readonly archive?: string;
  readonly by?: readonly Key[];
  readonly limit?: number;
  readonly format: Format;
}

/** That of a probe which this user runs, or else that of the service. */
function defaultArchive(): string {
  const folders = [undefined, "rmon-probe"].map((user) => archiveIn(defaultStateFolder(user)));
  const folder = folders.find((each) => existsSync(each));
  if (folder) return folder;
  throw new UsageFailure(
    `there is no archive that you can read in ${[...new Set(folders)].join(" or ")} (give --archive DIR)`,
  );
}

function questionOf(command: Command): Question {
  try {
    return parseQuestion((name) => command.getOptionValue(name));
  } catch (error) {
    throw error instanceof BadParameter ? new UsageFailure(`--${error.parameter}: ${error.message}`) : error;
  }
}

const jsonLine = (row: Sum): string => `${jsonText(row)}\n`;
const csvLine = (row: Sum): string => `${Object.values(row).map((cell) => csvCell(cell ?? undefined))}\n`;

function sumsText(sums: readonly Sum[], by: readonly Key[], format: Format): string {
  const amounts = ["packets", "octets", "flows"];
  if (format === "json") return sums.map(jsonLine).join("");
  if (format === "csv") return `${[...by, ...amounts]}\n${sums.map(csvLine).join("")}`;
  const rows = sums.map((sum) => [
    ...by.map((key) => String(sum[key] ?? "-")),
    ...amounts.map((name) => Number(sum[name])),
  ]);
  return columns([[...by, ...amounts], ...rows], by.length)
    .map((line) => `${line.trimStart()}\n`)
    .join("");
}

async function printAnswer({ archive, by, limit, format }: QueryFlags, command: Command): Promise<void> {
  const question = questionOf(command);
  const { ArchiveReader } = await import("../features/archive/query/read-archive.ts");
  const reader = await ArchiveReader.open(archive ?? defaultArchive(), warn);
  const run = new ClientRun();
  try {
    if (by) return await run.write(sumsText(await reader.sums(question, by, limit), by, format));
    const line = { table: tableRow, csv: csvLine, json: jsonLine }[format];
    let header = FORMATS[format].header;
    for await (const records of reader.records(question, limit)) {
      await run.write(header + records.map(line).join(""));
      if (run.stop.aborted) return;
      header = "";
    }
  } finally {
    await reader.close();
  }
}

export function addQueryCommand(program: Command): void {
  const query = program
    .command("query")
    .description("print flow records from the archive, or their sums; the probe need not be running")
    .option("--archive <dir>", "its folder (default: in the state folder)", flagParser(filePath))
    .option("--by <keys>", `print sums by these: ${KEYS.join(", ")}`, flagParser(keyList))
    .option("--limit <n>", "print no more rows", flagParser(largeNumber(1, Number.MAX_SAFE_INTEGER)))
    .option("--format <format>", "table, csv, or json with one object a line", flagParser(oneOf(FLOW_FORMATS)), "table")
    .optionsGroup("Filters:")
    .option("--from <time>", "RFC 3339, a local 2026-03-01 03:00 or 03:00, or 15m for 15 minutes ago")
    .option("--to <time>", "the same; it is not included");
  for (const [name, { help }] of Object.entries(FILTERS)) query.option(`--${name} <${name}>`, help);
  query.action(printAnswer);
}
