// Lists the files of a rotated set, which is given as a folder or file by file.
import { readdirSync, type Stats, statSync } from "node:fs";
import { join } from "node:path";
import { UsageFailure } from "../../failure.ts";
import type { FileSet, FileSpec, StoredFile } from "../file-spec.ts";
import { cannotRead, displayName, inspect, STANDARD_INPUT, troubleWith } from "./byte-source.ts";
import { partsOf, startTimeOf } from "./media.ts";

function statOf(path: string): Stats | undefined {
  try {
    return path === STANDARD_INPUT ? undefined : statSync(path);
  } catch {
    // Whoever opens the file says what is wrong with it.
    return undefined;
  }
}

/** A folder stands for the regular files in it that are not hidden, with their numbers in order: 9 before 10. */
function filesAt(path: string): string[] {
  if (!statOf(path)?.isDirectory()) {
    if (path !== STANDARD_INPUT && !inspect(path).isPipe) return [path];
    throw new UsageFailure(`cannot read ${displayName(path)} as one of several files (save it to a file first)`);
  }
  let names: string[];
  try {
    names = readdirSync(path);
  } catch (error) {
    throw cannotRead(path, error);
  }
  return names
    .filter((name) => !name.startsWith("."))
    .sort(new Intl.Collator("en", { numeric: true }).compare)
    .map((name) => join(path, name))
    .filter((file) => statOf(file)?.isFile());
}

/** Undefined for a source of one file. Throws a Failure if a name is wrong, or if none of the files is a capture. */
export function fileSetOf({ path, morePaths = [] }: FileSpec): FileSet | undefined {
  if (morePaths.length === 0 && !statOf(path)?.isDirectory()) return undefined;
  const captures: (StoredFile & { readonly time: number })[] = [];
  const strays: { readonly path: string; readonly error: unknown }[] = [];
  const seen = new Set<string>();
  for (const file of [path, ...morePaths].flatMap(filesAt)) {
    try {
      // A link such as "latest" must not count its file twice.
      const { dev, ino, size } = statSync(file, { bigint: true });
      if (seen.has(`${dev}:${ino}`)) continue;
      seen.add(`${dev}:${ino}`);
      captures.push({ path: file, size: Number(size), time: startTimeOf(file) });
    } catch (error) {
      strays.push({ path: file, error });
    }
  }
  const [stray] = strays;
  if (captures.length === 0) {
    if (stray && morePaths.length > 0) throw cannotRead(stray.path, stray.error);
    const example = stray ? `; ${stray.path}: ${troubleWith(stray.path, stray.error)}` : "";
    throw cannotRead(path, `it is a folder with no capture file in it${example}`);
  }
  const others = strays.length > 1 ? `, with ${strays.length - 1} more of the set` : "";
  return {
    files: captures.sort((a, b) => a.time - b.time).map((file) => ({ path: file.path, size: file.size })),
    warning: stray && `${stray.path} is left out${others}: ${troubleWith(stray.path, stray.error)}`,
  };
}

/** The parts of a source's files, some of which were joined with `cat`, in the order of their start times. */
export function sortedPartsOf({ path, set }: FileSpec): StoredFile[] {
  return (set?.files ?? [{ path, size: inspect(path).size }]).flatMap(partsOf).sort((a, b) => a.time - b.time);
}
