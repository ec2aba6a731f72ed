// One attempt at answering a query, on the files of one snapshot.
import type { Question } from "../query/question.ts";
import type { DataFile } from "../store/manifest.ts";
import type { Database } from "./database.ts";
import { Selection } from "./selection.ts";

export class Reading {
  /** The files that were used, and so are to be checked if the attempt fails. */
  readonly used = new Set<DataFile>();

  constructor(
    readonly database: Database,
    readonly files: readonly DataFile[],
  ) {}

  select(question: Question, stepUs?: number): Selection {
    return new Selection(this.database, this.files, this.used, question, stepUs);
  }
}
