import { join, resolve } from "node:path";
import type { SourceSpec } from "../../capture/source.ts";
import type { OptionTexts } from "../../text/option-text.ts";
import { featureFolder } from "../../text/paths.ts";
import { duration, size } from "../../text/quantities.ts";
import { textType } from "../../text/value-types.ts";

export interface ArchiveOptions {
  /** A folder, or "off". */
  readonly archive?: string;
  readonly archiveSize: number;
  readonly archiveRecords: number;
  readonly archiveMinutes: number;
  readonly archiveHours: number;
}

/** What the default folder depends on. */
export interface ArchiveSettings {
  readonly stateDir?: string;
  readonly sources?: readonly SourceSpec[];
  /** Where the demo's temporary archive goes, if the caller has to know. It must not exist. */
  readonly temporaryArchive?: string;
}

export const ARCHIVE_DEFAULTS: ArchiveOptions = {
  archiveSize: 2048,
  archiveRecords: 30,
  archiveMinutes: 90,
  archiveHours: 730,
};

// YAML reads a bare `off` as text, and `false` or `no` means the same to whoever writes it.
const folderOrOff = textType((text) => (/^(off|false|no|none)$/i.test(text) ? "off" : featureFolder.parse(text)));
const age = duration("days", 1, 36_500);

// biome-ignore format: an option a line
export const ARCHIVE_OPTIONS: OptionTexts<ArchiveOptions> = {
  archive: { group: "Archive", value: "dir", type: folderOrOff, help: "where flows are kept, or off (default: in the state folder for interfaces, off for files)" },
  archiveSize: { group: "Archive", value: "MiB", type: size("MiB", 1, 16_777_216), help: "the most that it takes of the disk" },
  archiveRecords: { group: "Archive", value: "days", type: age, help: "how long flow records are kept" },
  archiveMinutes: { group: "Archive", value: "days", type: age, help: "the same for roll-ups by the minute" },
  archiveHours: { group: "Archive", value: "days", type: age, help: "the same for roll-ups by the hour, the link's totals and events" },
};

export function archiveIn(stateFolder: string): string {
  return join(stateFolder, "archive");
}

/** The folder that was asked for by name. */
export function namedArchive({ archive }: Pick<ArchiveOptions, "archive">): string | undefined {
  return archive === undefined || archive === "off" ? undefined : resolve(archive);
}

/** Undefined if there is to be none. */
export function archivePlace(settings: ArchiveOptions & ArchiveSettings): { folder: string } | "temporary" | undefined {
  const { archive, stateDir, sources = [] } = settings;
  const named = namedArchive(settings);
  if (archive !== undefined) return named === undefined ? undefined : { folder: named };
  if (sources.some(({ kind }) => kind === "demo")) return "temporary";
  const isLive = sources.some(({ kind }) => kind === "live" || kind === "datagrams");
  return isLive && stateDir !== undefined ? { folder: resolve(archiveIn(stateDir)) } : undefined;
}
