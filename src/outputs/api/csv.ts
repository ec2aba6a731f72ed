// Any answer that has `rows`, as CSV.
import type { FastifyReply, FastifyRequest } from "fastify";
import { Problem } from "../../engine/dataset/problem.ts";
import { printable } from "../../log.ts";
import { csvText } from "../../text/escapes.ts";
import { toJson } from "./json.ts";
import { wantsCsv } from "./parameters.ts";

interface Tabular {
  readonly rows: readonly object[];
  /** Of a MIB table, whose rows may each lack some. */
  readonly columns?: readonly string[];
  /** These say that there are more rows, for a list and for a MIB table. */
  readonly matching?: number;
  readonly next?: string | null;
}

function isTabular(answer: unknown): answer is Tabular {
  return typeof answer === "object" && answer !== null && "rows" in answer && Array.isArray(answer.rows);
}

function cellOf(value: unknown): string {
  if (value === null || value === undefined) return "";
  if (typeof value !== "string" && typeof value !== "object") return String(value);
  const text = [value].flat().map((each) => (typeof each === "string" ? each : toJson(each)));
  return csvText(printable(text.join(" ")));
}

function csvOf({ rows, columns = Object.keys(rows[0] ?? {}) }: Tabular): string {
  const lines = rows.map((row) => columns.map((name) => Reflect.get(row, name)));
  return columns.length === 0 ? "" : [columns, ...lines].map((cells) => `${cells.map(cellOf).join()}\r\n`).join("");
}

/** A hook for `preSerialization`. It leaves errors as JSON, and throws a Problem for an answer without rows. */
export async function csvIfAsked(request: FastifyRequest, reply: FastifyReply, answer: unknown): Promise<unknown> {
  if (reply.statusCode !== 200 || !wantsCsv(request)) return answer;
  if (!isTabular(answer)) throw new Problem(400, "format: this route has no rows, so it gives only json");
  const name = request.url.replace(/\?.*/, "").replace(/.*\/|[^\w-]/g, "");
  const isPartial = Boolean(answer.next) || (answer.matching ?? 0) > answer.rows.length;
  reply.header("content-disposition", `attachment; filename="${name}${isPartial ? "-partial" : ""}.csv"`);
  reply.type("text/csv; charset=utf-8").serializer(() => csvOf(answer));
  return answer;
}
