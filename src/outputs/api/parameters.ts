import type { FastifyRequest } from "fastify";
import { Problem } from "../../engine/dataset/problem.ts";
import type { Selector } from "../../engine/dataset/scan.ts";

/** How far down a sorted list one can page. */
export const MAX_DEPTH = 1000;
/** The first pages share one scan. */
const SHALLOW_DEPTH = 100;
/** So that all conversations among them fit one page. */
const MAX_AMONG = 31;
const MAX_SEARCH_LENGTH = 100;
/** `where` is the one parameter that can be repeated. */
const MAX_CONDITIONS = 4;

const queryOf = ({ url }: FastifyRequest): URLSearchParams => new URLSearchParams(url.replace(/^[^?]*/, ""));

/** Every route takes `format`. Throws a Problem. */
export function wantsCsv(request: FastifyRequest): boolean {
  const format = queryOf(request).get("format")?.trim() || "json";
  if (format !== "json" && format !== "csv") throw new Problem(400, "format: give json or csv");
  return format === "csv";
}

/** The query of a request. What is wrong with it throws a Problem. */
export class Parameters {
  private readonly given: URLSearchParams;

  constructor(request: FastifyRequest, names: readonly string[]) {
    this.given = queryOf(request);
    for (const name of this.given.keys()) {
      const isKnown = name === "format" || names.includes(name);
      if (!isKnown && names.length === 0) throw new Problem(400, "this route takes no parameters");
      if (!isKnown) throw new Problem(400, `the parameters here are ${names.join(", ")}`);
      if (name !== "where" && this.all(name).length > 1) throw new Problem(400, `${name}: give it once`);
    }
  }

  all(name: string): string[] {
    return this.given.getAll(name);
  }

  /** An empty one is not given. */
  text(name: string): string | undefined {
    return this.given.get(name)?.trim() || undefined;
  }

  wholeNumber(name: string, min: number, max: number): number | undefined {
    const text = this.text(name);
    if (text === undefined) return undefined;
    if (/^\d+$/.test(text) && Number(text) >= min && Number(text) <= max) return Number(text);
    throw new Problem(400, `${name}: give a whole number from ${min} to ${max}`);
  }
}

export interface ListRequest {
  readonly selector: Selector;
  readonly offset: number;
  readonly limit: number;
  readonly wantsRates: boolean;
}

export function listRequest(request: FastifyRequest): ListRequest {
  const given = new Parameters(request, ["sort", "search", "host", "among", "where", "rates", "offset", "limit"]);
  const offset = given.wholeNumber("offset", 0, MAX_DEPTH - 1) ?? 0;
  const usualLimit = wantsCsv(request) ? MAX_DEPTH : 50;
  const limit = given.wholeNumber("limit", 1, MAX_DEPTH - offset) ?? Math.min(usualLimit, MAX_DEPTH - offset);
  const search = given.text("search")?.toLowerCase();
  const among = given.text("among")?.split(/\s*,\s*/);
  if (search && search.length > MAX_SEARCH_LENGTH) {
    throw new Problem(400, `search: give at most ${MAX_SEARCH_LENGTH} characters`);
  }
  if (among && among.length > MAX_AMONG) throw new Problem(400, `among: give at most ${MAX_AMONG} addresses`);
  const where = given.all("where").filter(Boolean);
  if (where.length > MAX_CONDITIONS) throw new Problem(400, `where: give it at most ${MAX_CONDITIONS} times`);
  const sort = given.text("sort");
  const wantsRates = given.wholeNumber("rates", 0, 1) === 1 || /^-?bitsPerSecond$/.test(sort ?? "");
  const count = offset + limit > SHALLOW_DEPTH ? MAX_DEPTH : SHALLOW_DEPTH;
  return { selector: { sort, search, host: given.text("host"), among, where, count }, offset, limit, wantsRates };
}
