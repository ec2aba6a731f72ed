// Reads a folder from outside, whether or not a probe is writing to it: for `rmon-probe query` and the library.
import { mkdtemp, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { Failure, reasonOf } from "../../../failure.ts";
import type { FlowFields } from "../../flows/flow-fields.ts";
import { countingFiles, takeSnapshot } from "../store/snapshot.ts";
import type { Queries, Query, Sum } from "./answers.ts";
import { ArchiveChild } from "./child-process.ts";
import type { Key, Question } from "./question.ts";

const PAGE_ROWS = 20_000;
const TIMEOUT_MS = 600_000;

export class ArchiveReader {
  private readonly told = new Set<string>();

  /** `onNote` is told once of each thing that an answer lacks. Throws a Failure. */
  static async open(folder: string, onNote: (note: string) => void): Promise<ArchiveReader> {
    const tables = new Set(countingFiles(await takeSnapshot(folder)).map(({ table }) => table));
    if (tables.has("link") && !tables.has("flows") && !tables.has("hours")) {
      onNote(`the archive in ${folder} has no flows (does the probe's --collect have flows?)`);
    }
    const scratch = await mkdtemp(join(tmpdir(), "rmon-probe-query-")).catch((error) => {
      throw new Failure(`cannot make a temporary folder in ${tmpdir()}: ${reasonOf(error)} (set TMPDIR)`);
    });
    const child = new ArchiveChild({ folder: resolve(folder), scratch, timeoutMs: TIMEOUT_MS, lingerMs: 5000 });
    return new ArchiveReader(child, scratch, onNote);
  }

  private constructor(
    private readonly child: ArchiveChild,
    private readonly scratch: string,
    private readonly onNote: (note: string) => void,
  ) {}

  /** A page at a time, by their start. */
  async *records(question: Question, limit = Number.POSITIVE_INFINITY): AsyncGenerator<readonly FlowFields[]> {
    let left = limit;
    for (let fromUs: number | null = question.fromUs ?? 0; fromUs !== null && left > 0; ) {
      const request: Queries["page"][0] = { ...question, fromUs, limit: Math.min(left, PAGE_ROWS) };
      const { rows, nextUs } = await this.ask<"page">({ kind: "page", request });
      yield rows.slice(0, left);
      left -= rows.length;
      fromUs = nextUs;
    }
  }

  /** The most octets first. */
  async sums(question: Question, by: readonly Key[], limit?: number): Promise<readonly Sum[]> {
    return (await this.ask<"sums">({ kind: "sums", request: { ...question, by, limit } })).rows;
  }

  async close(): Promise<void> {
    await this.child.close();
    await rm(this.scratch, { recursive: true, force: true });
  }

  private async ask<Kind extends keyof Queries>(query: Query<Kind> & Query): Promise<Queries[Kind][1]> {
    const answer = await this.child.run<Queries[Kind][1]>({ query });
    for (const note of answer.notes) {
      if (!this.told.has(note)) this.onNote(note);
      this.told.add(note);
    }
    return answer;
  }
}
