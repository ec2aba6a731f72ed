// The format of state.json. A file that a release wrote must open, whole, in every later one: to change the format,
// raise VERSION, migrate the older ones in `parseState`, and keep a sample of each in test/app/states/.

import { Failure } from "../../failure.ts";
import { INTEGER32_MAX } from "../../snmp/smi/syntax.ts";
import type { Setting } from "../../snmp/tree/saved.ts";

export const VERSION = 1;

export interface SavedEntry {
  /** Missing if a manager removed a default or configured row. */
  readonly setting?: Setting;
  /** What the config file said under this key at the time, if anything. */
  readonly overrides?: Setting;
}

export interface State {
  /** The ifIndex of each source that has been seen, by "interface:NAME", "cells:PORT" or "file:PATH". */
  readonly sources: Readonly<Record<string, number>>;
  /** By the keys of `settingKey`. */
  readonly entries: Readonly<Record<string, SavedEntry>>;
  /** The SNMPv3 engine's ID in hexadecimal, and how often it has started. */
  readonly engine?: { readonly id: string; readonly boots: number };
}

export const EMPTY_STATE: State = { sources: {}, entries: {} };

export function formatState(state: State): string {
  return `${JSON.stringify({ version: VERSION, ...state }, undefined, 2)}\n`;
}

/** Throws a Failure that says what to do with the file at `path`. */
export async function parseState(text: string, path: string): Promise<State> {
  // Loaded only when there is a file: it would add a tenth of a second to every start.
  const { z } = await import("zod");
  const damaged = (reason: string): Failure =>
    new Failure(`${path} is damaged: ${reason} (restore it from a backup, or move it away to start afresh)`);
  let json: unknown;
  try {
    json = JSON.parse(text);
  } catch {
    // The parser's message would quote the file, which holds communities.
    throw damaged("it is not JSON");
  }
  const version = z.object({ version: z.int().min(1) }).safeParse(json).data?.version;
  if (version === undefined) throw damaged("it has no version");
  if (version > VERSION) {
    throw new Failure(
      `${path} is of format ${version}, and this rmon-probe knows only up to ${VERSION} (upgrade it, or give another --state-dir)`,
    );
  }

  const plain = z.union([z.number(), z.string(), z.strictObject({ hex: z.string().regex(/^([0-9a-f]{2})*$/) })]);
  const setting = z.union([
    z.strictObject({ active: z.boolean(), columns: z.record(z.string(), plain) }),
    z.strictObject({ value: plain }),
  ]);
  const sources = z.record(z.string(), z.int().min(1).max(32_767));
  const { data, error } = z
    .strictObject({
      version: z.int(),
      sources: sources.refine((map) => new Set(Object.values(map)).size === Object.keys(map).length),
      entries: z.record(z.string().regex(/^\w+(\.\d+)+$/), z.strictObject({ setting, overrides: setting }).partial()),
      engine: z
        .strictObject({ id: z.string().regex(/^([0-9a-f]{2}){5,32}$/), boots: z.int().min(1).max(INTEGER32_MAX) })
        .optional(),
    })
    .safeParse(json);
  if (error) throw damaged(`${error.issues[0].path.join(".") || "its outline"} is not as expected`);
  return { sources: data.sources, entries: data.entries, engine: data.engine };
}
