// The process in which DuckDB runs. Its arguments are the archive's folder and a scratch folder; jobs come as messages.
import { mkdirSync, readdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import { reasonOf } from "../../../failure.ts";
import type { Job, Reply } from "../query/answers.ts";
import { BadQuestion, NoDuckDb } from "../query/child-process.ts";
import { answerAsCsv, answerQuery } from "./answer-query.ts";
import { confine } from "./confine.ts";
import { Database } from "./database.ts";
import { keepUp } from "./upkeep.ts";

const [folder, scratch] = process.argv.slice(2);

async function open(): Promise<Database> {
  const duckdb = await import("@duckdb/node-api").catch(() => {
    const platform = `${process.platform} on ${process.arch}`;
    throw new NoDuckDb(
      `the archive needs the package @duckdb/node-api, which is not installed or has no build for ${platform}`,
    );
  });
  process.chdir(folder);
  confine(process.cwd());
  try {
    mkdirSync(scratch, { recursive: true });
    for (const name of readdirSync(scratch)) rmSync(join(scratch, name));
  } catch {
    // Most jobs need no scratch space, and one of them is to make room on a full disk.
  }
  return Database.open(duckdb, scratch);
}

let opening: Promise<Database> | undefined;

async function run(job: Job): Promise<unknown> {
  opening ??= open();
  const database = await opening;
  database.forgetValues();
  if ("upkeep" in job) return keepUp(database, job.upkeep);
  const answer = await answerQuery(database, job.query);
  if (!job.format) return answer;
  const { damaged, leftOut } = answer;
  return { damaged, leftOut, text: job.format === "csv" ? answerAsCsv(answer) : JSON.stringify(answer) };
}

function failed(error: unknown): Reply<never> {
  const cause = error instanceof BadQuestion ? "question" : error instanceof NoDuckDb ? "noDuckDb" : "other";
  return { cause, message: reasonOf(error).split("\n")[0] };
}

process.on("message", async (job: Job) => process.send?.(await run(job).then((result) => ({ result }), failed)));
process.on("disconnect", () => {
  try {
    rmSync(scratch, { recursive: true, force: true });
  } finally {
    // A normal exit would wait for a running statement.
    process.kill(process.pid, "SIGKILL");
  }
});
// Ctrl-C and systemd signal all processes, and the probe needs this one for its own stop.
for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"]) process.on(signal, () => {});
