// What `setup` is told, by flags or by answers.
import { resolve } from "node:path";
import { parseNetwork } from "../../snmp/access/network.ts";
import type { AuthName } from "../../snmp/usm/algorithms.ts";
import type { OptionText } from "../../text/option-text.ts";
import { expandHome } from "../../text/paths.ts";
import { BadValue, textType } from "../../text/value-types.ts";
import { OPTIONS } from "../config/options.ts";

const FOLDER_KEYS = ["stateDir", "archive", "record"];

const PASSED_KEYS = [
  ...["listen", "http", ...FOLDER_KEYS, "archiveSize", "recordSize"],
  ...["ipfix", "netflow", "sflow", "remoteWrite", "trapTo"],
];

/** The options of `run` that `setup` takes too, and writes into the config file. */
export const PASSED_OPTIONS = new Map(Object.entries<OptionText>(OPTIONS).filter(([key]) => PASSED_KEYS.includes(key)));

export interface Choices {
  /** An absolute path. */
  readonly config: string;
  readonly interfaces: readonly string[];
  /** As `pollers` reads them. */
  readonly pollers: readonly string[];
  readonly auth: AuthName;
  /** By the keys of PASSED_OPTIONS, as `optionText` gives them. */
  readonly options: ReadonlyMap<string, readonly string[]>;
}

/** Stands for an SNMPv3 user, among the networks that get a community. */
export const V3 = "v3";

export const pollers = textType((text): string[] => {
  const words = text.toLowerCase().match(/[^\s,]+/g) ?? [];
  if (words.join() === "none") return [];
  if (words.length > 0 && words.every((word) => word === V3 || parseNetwork(word))) return words;
  throw new BadValue("give v3, addresses or networks such as 192.0.2.0/24, or none");
});

/** Checks a value and keeps it as typed, with its units. Throws BadValue. */
export function optionText(key: string, text: string): string {
  const value = PASSED_OPTIONS.get(key)?.type.parse(text);
  if (key === "remoteWrite" && new URL(text).password) {
    throw new BadValue("leave the password out, and add remoteWritePasswordFile to the config file afterwards");
  }
  if (!FOLDER_KEYS.includes(key)) return text;
  // The config file would take a relative path from its own folder.
  if (String(value).toLowerCase() !== "off") return resolve(expandHome(text));
  if (key !== "archive") throw new BadValue("give a folder, or leave the option out");
  return "off";
}

/** The folders that were named for the probe to write to. */
export function foldersOf({ options }: Choices): string[] {
  return [...new Set(FOLDER_KEYS.flatMap((key) => options.get(key) ?? []))].filter((folder) => folder !== "off");
}
