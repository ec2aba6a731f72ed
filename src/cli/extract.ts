// What `extract` does.
import { closeSync, existsSync, openSync, realpathSync, writeFileSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { defaultStateFolder } from "../app/state/state-folder.ts";
import { errorCode, Failure, reasonOf, UsageFailure } from "../failure.ts";
import { Extraction } from "../features/recording/extract/extraction.ts";
import { parseQuery, type Query } from "../features/recording/extract/query.ts";
import { describeReach, surveyFolder } from "../features/recording/extract/survey.ts";
import { namesAmong } from "../features/recording/store/file-names.ts";
import { EVIDENCE_LIST, rangeOf, readList } from "../features/recording/store/lists.ts";
import { formatTime } from "../text/times.ts";
import { BadValue } from "../text/value-types.ts";
import { ClientRun } from "./client-run.ts";
import type { ExtractFlags } from "./extract-command.ts";
import { note, warn } from "./messages.ts";

/** In the user's own state folder, or else in that of the service. */
function defaultFolder(): string {
  const found = [undefined, "service"].map((user) => join(defaultStateFolder(user), "recording")).find(existsSync);
  if (found !== undefined) return found;
  throw new UsageFailure(
    "there is no recording in the state folder (give --record DIR, or a --config that has record)",
  );
}

function queryOf(flags: ExtractFlags): Query {
  try {
    return parseQuery(flags, 1000 * Date.now());
  } catch (error) {
    throw error instanceof BadValue ? new UsageFailure(`--${error.message}`) : error;
  }
}

function listing(folder: string): string[] {
  const ring = surveyFolder(folder).filter(({ name, whole }) => !name.isKept && whole.frames > 0);
  const sources = [...new Set(ring.map(({ name }) => name.source))].map((source) => {
    const files = ring.filter(({ name }) => name.source === source);
    const [frames, lost] = (["frames", "lost"] as const).map((key) =>
      files.reduce((sum, { whole }) => sum + whole[key], 0),
    );
    return `source ${source}: ${describeReach(files)} (frames: ${frames}, lost: ${lost})`;
  });
  const evidence = readList(EVIDENCE_LIST, folder, warn).map((entry) => {
    const { from, to } = rangeOf(entry);
    const remark = `event ${entry.event}${entry.isPartial ? ", partly deleted" : ""}`;
    return `evidence ${entry.id}: from ${formatTime(Math.max(from, 0))} to ${formatTime(to)} (${remark})`;
  });
  return [...(sources.length > 0 ? sources : ["no frames"]), ...evidence];
}

function writeToFile(extraction: Extraction, path: string): void {
  try {
    const fd = openSync(path, "w", 0o600);
    for (const piece of extraction.pieces()) writeFileSync(fd, piece);
    closeSync(fd);
  } catch (error) {
    if (errorCode(error) === "EPIPE") return;
    throw errorCode(error) === undefined ? error : new Failure(`cannot write to ${path}: ${reasonOf(error)}`);
  }
}

async function writeToOutput(extraction: Extraction): Promise<void> {
  const run = new ClientRun();
  for (const piece of extraction.pieces()) {
    await run.write(piece);
    if (run.abandon.aborted) return;
  }
}

function checkTarget(path: string, folder: string): void {
  if (path === "-" && process.stdout.isTTY) {
    throw new UsageFailure("pcapng is not for a terminal (give -w FILE, or pipe it: | wireshark -k -i -)");
  }
  const isRecorded = namesAmong([basename(path)], "pcapng").length > 0 && existsSync(path) && existsSync(folder);
  if (isRecorded && dirname(realpathSync(path)) === realpathSync(folder)) {
    throw new UsageFailure(`${path} is a file of the recording (give -w another name)`);
  }
}

export async function extract(given: string | undefined, flags: ExtractFlags): Promise<void> {
  const { write: path, list } = flags;
  if ((path === undefined) === (list === undefined))
    throw new UsageFailure("give either -w FILE (or -w - for a pipe) or --list");
  const query = queryOf(flags);
  const folder = given ?? defaultFolder();
  if (path === undefined) return new ClientRun().write(`${listing(folder).join("\n")}\n`);
  checkTarget(path, folder);
  // The target is opened only afterwards, so that an extraction that cannot start spares an earlier file.
  const extraction = new Extraction(folder, query);
  await (path === "-" ? writeToOutput(extraction) : writeToFile(extraction, path));
  for (const warning of extraction.warnings) warn(warning);
  const summary = `extracted ${extraction.frames} frame${extraction.frames === 1 ? "" : "s"}`;
  if (extraction.isOvertaken) throw new Failure(`${summary}, but not all (start later, or write to something faster)`);
  note(summary);
}
