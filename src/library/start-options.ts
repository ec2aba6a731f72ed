// Turns what a program gives `startProbe` into settings. The program may have no types, so all of it is checked.

import { loadConfig } from "../app/config/load-config.ts";
import { OPTIONS, type Options } from "../app/config/options.ts";
import { type Settings, settingsFrom } from "../app/config/settings.ts";
import type { SourceEntry } from "../app/config/source-specs.ts";
import { Failure, UsageFailure } from "../failure.ts";
import { nodeVersionProblem } from "../node-version.ts";
import type { OptionText } from "../text/option-text.ts";
import { closestTo } from "../text/suggest.ts";
import { BadValue } from "../text/value-types.ts";
import type { StartOptions } from "./api.ts";

const START_KEYS = ["sources", "config", "options", "log"];
const TEXTS = new Map(Object.entries<OptionText>(OPTIONS));

/** So that several probes can run side by side, and beside the command. */
const OWN_DEFAULTS: Partial<Options> = { listen: [{ address: "127.0.0.1", port: 0 }], http: "off" };

export function unknownName(kind: string, name: string, known: readonly string[]): UsageFailure {
  const near = closestTo(name, known);
  return new UsageFailure(`there is no ${kind} ${name} (${near ? `did you mean ${near}?` : "see docs/library.md"})`);
}

function parseOption(key: string, given: unknown): unknown {
  const text = TEXTS.get(key);
  if (!text) throw unknownName("option", key, [...TEXTS.keys()]);
  const parse = (item: unknown): unknown => {
    if (typeof item === "object") throw new BadValue("give a string, a number or a boolean");
    return text.type.parse(String(item));
  };
  try {
    return text.isList ? [given].flat().flatMap(parse) : parse(given);
  } catch (error) {
    throw error instanceof BadValue ? new UsageFailure(`options.${key}: ${error.message}`) : error;
  }
}

function parseOptions(options: object): Partial<Options> {
  const given = Object.entries(options).filter(([, value]) => value !== undefined);
  return Object.fromEntries(given.map(([key, value]) => [key, parseOption(key, value)]));
}

/** Throws a Failure. */
export function countingOptionsOf(options: object): Partial<Options> {
  const problem = nodeVersionProblem();
  if (problem) throw new Failure(problem);
  const known = [...TEXTS].flatMap(([key, { group }]) => (group === "Counting" ? key : []));
  const stray = Object.keys(options).find((key) => !known.includes(key));
  if (stray !== undefined) throw unknownName("counting option", stray, known);
  return parseOptions(options);
}

function sourceEntries(sources: unknown): SourceEntry[] {
  const wrong = (): UsageFailure =>
    new UsageFailure('sources: give "demo", or a list of { interface: NAME } and { file: PATH }');
  if (!Array.isArray(sources)) throw wrong();
  return sources.map((source) => {
    const [[key, name] = [], ...others] = Object.entries(source ?? {});
    if ((key !== "interface" && key !== "file") || typeof name !== "string" || others.length > 0) throw wrong();
    return { [key]: name };
  });
}

/** Throws a Failure. */
export async function settingsOf(start: StartOptions): Promise<Settings> {
  const problem = nodeVersionProblem();
  if (problem) throw new Failure(problem);
  if (typeof start !== "object" || start === null) {
    throw new UsageFailure('startProbe takes an object, such as { sources: [{ file: "office.pcapng" }] }');
  }
  const stray = Object.keys(start).find((key) => !START_KEYS.includes(key));
  if (stray !== undefined) {
    throw TEXTS.has(stray) ? new UsageFailure(`${stray} belongs under options`) : unknownName("key", stray, START_KEYS);
  }
  const { sources = [], config: path, options = {}, log } = start;
  if (path !== undefined && typeof path !== "string") throw new UsageFailure("config: give the path of a YAML file");
  if (typeof options !== "object") throw new UsageFailure("options: give an object, such as { maxRows: 10000 }");
  if (log !== undefined && typeof log !== "function") throw new UsageFailure("log: give a function");

  const config = await loadConfig(path);
  const flags = parseOptions(options ?? {});
  const settings = settingsFrom(flags, sources === "demo" ? sources : sourceEntries(sources), {
    ...config,
    options: { ...OWN_DEFAULTS, ...config.options },
  });
  if (settings.sources.length === 0) throw new UsageFailure("there is nothing to count (give sources)");
  if (settings.user !== undefined) {
    throw new UsageFailure("user would change the whole process (start the program as that user, and leave it out)");
  }
  return { ...settings, stateDir: flags.stateDir ?? config.options.stateDir };
}
