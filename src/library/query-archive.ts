import { UsageFailure } from "../failure.ts";
import {
  BadParameter,
  type Given,
  keyList,
  parameter,
  parseQuestion,
  QUESTION_PARAMETERS,
} from "../features/archive/query/question.ts";
import { ArchiveReader } from "../features/archive/query/read-archive.ts";
import { expandHome } from "../text/paths.ts";
import { largeNumber } from "../text/quantities.ts";
import type { ArchiveQuery, ArchiveSum, Flow } from "./api.ts";
import { unknownName } from "./start-options.ts";

const OPTION_NAMES = [...QUESTION_PARAMETERS, "by", "limit", "log"];

/** The program may have no types, so all of it is checked. */
function parseQuery(folder: unknown, query: ArchiveQuery) {
  if (typeof folder !== "string" || typeof query !== "object" || query === null) {
    throw new UsageFailure(
      'queryArchive takes the path of a folder and an object, such as { from: "1h", by: ["host"] }',
    );
  }
  const values = new Map<string, unknown>(Object.entries(query));
  const stray = [...values.keys()].find((name) => !OPTION_NAMES.includes(name));
  if (stray !== undefined) throw unknownName("option", stray, OPTION_NAMES);
  if (query.log !== undefined && typeof query.log !== "function") throw new UsageFailure("log: give a function");
  const given: Given = (name) => {
    const value = values.get(name);
    if (value instanceof Date) return value.toJSON() ?? "";
    return value === undefined ? undefined : String(value);
  };
  try {
    const limit = parameter(given, "limit", largeNumber(1, Number.MAX_SAFE_INTEGER));
    return { question: parseQuestion(given), by: parameter(given, "by", keyList), limit };
  } catch (error) {
    throw error instanceof BadParameter ? new UsageFailure(`${error.parameter}: ${error.message}`) : error;
  }
}

export function queryArchive(
  folder: string,
  query: ArchiveQuery & { readonly by: readonly string[] },
): AsyncGenerator<ArchiveSum>;
export function queryArchive(folder: string, query?: ArchiveQuery): AsyncGenerator<Flow>;
export async function* queryArchive(folder: string, query: ArchiveQuery = {}): AsyncGenerator<Flow | ArchiveSum> {
  const { question, by, limit } = parseQuery(folder, query);
  const reader = await ArchiveReader.open(expandHome(folder), (note) => query.log?.("warn", note));
  try {
    if (by) yield* await reader.sums(question, by, limit);
    else for await (const records of reader.records(question, limit)) yield* records;
  } finally {
    await reader.close();
  }
}
