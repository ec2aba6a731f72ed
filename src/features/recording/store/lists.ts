// The two JSON files of a recording. A file that a release wrote must open in every later one: to change a format, raise
// VERSION, read the older ones too, and keep a sample of each in test/features/saved-recordings/.
//
//   { "version": 1, "evidence": [ Evidence, ... ] }
//   { "version": 1, "names": [ [name, address, from, to], ... ] }
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { errorCode, Failure, reasonOf } from "../../../failure.ts";
import { parseNetwork } from "../../../snmp/access/network.ts";
import { EVIDENCE_FILE, NAMES_FILE } from "./file-names.ts";
import type { TimeRange } from "./index-layout.ts";

const VERSION = 1;

export interface EvidenceWindow extends TimeRange {
  readonly source: number;
}

/** The frames around one firing of an event, or around several that followed each other closely. */
export interface Evidence {
  readonly id: number;
  /** Its eventIndex. */
  readonly event: number;
  /** A window for each source, since files have times of their own. */
  readonly windows: readonly EvidenceWindow[];
  /** Whether some of its frames have been deleted for newer evidence. */
  readonly isPartial: boolean;
}

/** An address had the name in this range of microseconds since 1970. Null is an open end. */
export type NamedAddress = readonly [name: string, address: string, from: number | null, to: number | null];

export interface List<Item> {
  readonly file: string;
  readonly key: string;
  isItem(item: unknown): item is Item;
}

function fieldsOf(value: unknown): Partial<Record<string, unknown>> {
  return typeof value === "object" && value !== null ? { ...value } : {};
}

function isWindow(value: unknown): boolean {
  const { source, from, to } = fieldsOf(value);
  return [source, from, to].every(Number.isInteger);
}

export const EVIDENCE_LIST: List<Evidence> = {
  file: EVIDENCE_FILE,
  key: "evidence",
  isItem(item): item is Evidence {
    const { id, event, windows, isPartial } = fieldsOf(item);
    const hasWindows = Array.isArray(windows) && windows.length > 0 && windows.every(isWindow);
    return [id, event].every(Number.isSafeInteger) && hasWindows && typeof isPartial === "boolean";
  },
};

export const NAME_LIST: List<NamedAddress> = {
  file: NAMES_FILE,
  key: "names",
  isItem(item): item is NamedAddress {
    if (!Array.isArray(item) || item.length !== 4) return false;
    const [name, address, ...times]: unknown[] = item;
    const isAddress = typeof address === "string" && parseNetwork(address) !== undefined;
    return typeof name === "string" && isAddress && times.every((time) => time === null || Number.isFinite(time));
  },
};

export function formatList<Item>({ key }: List<Item>, items: readonly Item[]): string {
  return `{ "version": ${VERSION}, "${key}": [\n${items.map((item) => JSON.stringify(item)).join(",\n")}\n] }\n`;
}

export function parseList<Item>({ key, isItem }: List<Item>, text: string): Item[] | "damaged" | "newer" {
  let json: unknown;
  try {
    json = JSON.parse(text);
  } catch {
    return "damaged";
  }
  const { version, [key]: items } = fieldsOf(json);
  if (typeof version === "number" && version > VERSION) return "newer";
  return version === VERSION && Array.isArray(items) && items.every(isItem) ? items : "damaged";
}

/** A damaged file counts as empty, with a warning. Throws a Failure. */
export function readList<Item>(list: List<Item>, folder: string, warn: (message: string) => void): Item[] {
  const path = join(folder, list.file);
  let text: string;
  try {
    text = readFileSync(path, "utf8");
  } catch (error) {
    if (errorCode(error) === "ENOENT") return [];
    throw new Failure(`cannot read ${path}: ${reasonOf(error)} (fix that, or give another folder with --record)`);
  }
  const items = parseList(list, text);
  if (items === "newer")
    throw new Failure(`${path} is from a newer rmon-probe (upgrade, or give another folder with --record)`);
  if (items !== "damaged") return items;
  warn(`${path} is damaged, and its list of ${list.key} is taken to be empty`);
  return [];
}

/** All its windows together. */
export function rangeOf({ windows }: Evidence): TimeRange {
  return { from: Math.min(...windows.map(({ from }) => from)), to: Math.max(...windows.map(({ to }) => to)) };
}
