// The routes under /api/v1/archive. docs/archive-api.md describes each.
import { Download, type Route, type RouteRequest } from "../../engine/dataset/outputs.ts";
import { Problem } from "../../engine/dataset/problem.ts";
import { duration } from "../../text/quantities.ts";
import { BadValue, oneOf, textType, wholeNumber } from "../../text/value-types.ts";
import type { Archive } from "./archive.ts";
import { type Query, RECORD_ORDERS, SERVER_ORDERS } from "./query/answers.ts";
import {
  BadParameter,
  type Given,
  KEYS,
  keyList,
  parameter,
  parseQuestion,
  QUESTION_PARAMETERS,
  type Question,
} from "./query/question.ts";

const USUAL_ROWS = 100;
const MOST_ROWS = 10_000;
const MOST_STACKED = 20;
const RANGE = ["from", "to", "source"];

const step = textType((text) => {
  const seconds = duration("seconds", 60, 366 * 86_400).parse(text);
  if (seconds % 60 !== 0) throw new BadValue("give whole minutes, as in 60, 5m or 1h");
  return 1e6 * seconds;
});

const timeZone = textType((text) => {
  try {
    return new Intl.DateTimeFormat("en", { timeZone: text }).resolvedOptions().timeZone;
  } catch {
    throw new BadValue("give a time zone such as Europe/Berlin or UTC");
  }
});

const limitOf = (given: Given): number => parameter(given, "limit", wholeNumber(1, MOST_ROWS)) ?? USUAL_ROWS;

function keysOf(given: Given) {
  const by = parameter(given, "by", keyList);
  if (by) return by;
  throw new BadParameter("by", `give one or more of ${KEYS.join(", ")}`);
}

type QueryRoute = readonly [parameters: readonly string[], queryOf: (question: Question, given: Given) => Query];

// biome-ignore format: a route a line
const QUERY_ROUTES: Readonly<Record<string, QueryRoute>> = {
  coverage: [RANGE, (request) => ({ kind: "coverage", request })],
  link: [[...RANGE, "step"], (question, given) => ({ kind: "link", request: { ...question, stepUs: parameter(given, "step", step) } })],
  series: [[...QUESTION_PARAMETERS, "step", "by", "top"], (question, given) => ({ kind: "series", request: {
    ...question, stepUs: parameter(given, "step", step), by: parameter(given, "by", oneOf(KEYS)), top: parameter(given, "top", wholeNumber(1, MOST_STACKED)) ?? 8 } })],
  sums: [[...QUESTION_PARAMETERS, "by", "limit"], (question, given) => ({ kind: "sums", request: {
    ...question, by: keysOf(given), limit: limitOf(given), hasDetails: true } })],
  records: [[...QUESTION_PARAMETERS, "sort", "limit"], (question, given) => ({ kind: "records", request: {
    ...question, order: parameter(given, "sort", oneOf(RECORD_ORDERS)) ?? "-octets", limit: limitOf(given) } })],
  servers: [[...QUESTION_PARAMETERS, "sort", "limit"], (question, given) => ({ kind: "servers", request: {
    ...question, order: parameter(given, "sort", oneOf(SERVER_ORDERS)) ?? "flows", limit: limitOf(given) } })],
  totals: [[...QUESTION_PARAMETERS, "per", "timeZone"], (question, given) => ({ kind: "totals", request: {
    ...question, per: parameter(given, "per", oneOf(["day", "month"])) ?? "day", timeZone: parameter(given, "timeZone", timeZone) ?? new Intl.DateTimeFormat().resolvedOptions().timeZone } })],
  events: [["from", "to", "limit"], (question, given) => ({ kind: "events", request: { ...question, limit: limitOf(given) } })],
};

function parseRequest(request: RouteRequest, [, queryOf]: QueryRoute) {
  const given: Given = (name) => request.text(name);
  try {
    return {
      query: queryOf(parseQuestion(given), given),
      format: parameter(given, "format", oneOf(["json", "csv"])) ?? "json",
    };
  } catch (error) {
    throw error instanceof BadParameter ? new Problem(400, `${error.parameter}: ${error.message}`) : error;
  }
}

export function queryRoutes(current: () => Archive | undefined): Route[] {
  return Object.entries(QUERY_ROUTES).map(([name, route]) => ({
    path: `/archive/${name}`,
    parameters: [...route[0], "format"],
    async answer(request) {
      const archive = current();
      if (!archive) throw new Problem(404, "this probe keeps no archive (give it --archive DIR)");
      const { query, format } = parseRequest(request, route);
      const { text, leftOut, damaged } = await archive.answer(query, format, request.isWanted);
      if (format === "json") return new Download("application/json; charset=utf-8", text);
      // CSV has no place for the notes.
      return new Download(
        "text/csv; charset=utf-8",
        text,
        `${name}${leftOut || damaged.length > 0 ? "-partial" : ""}.csv`,
      );
    },
  }));
}
