// Looks at the indexes of a folder that a probe may be writing to. It changes nothing.
import { fstatSync, readdirSync, statSync } from "node:fs";
import { join } from "node:path";
import { errorCode, Failure, reasonOf } from "../../../failure.ts";
import { formatTime } from "../../../text/times.ts";
import { isCutOff, readerOf, readerOfOctets, readHeader } from "../store/blocks.ts";
import { FileIndex, withFile, withIndex } from "../store/file-index.ts";
import { type FileName, framesName, indexName, isUnfinishedCopy, keptName, namesAmong } from "../store/file-names.ts";
import { indexFile, readBuffer } from "../store/index-builder.ts";
import { overlaps, type Span } from "../store/index-layout.ts";
import type { Selector } from "./selector.ts";

export interface SurveyedFile {
  readonly name: FileName;
  readonly whole: Span;
  /** Whether octets follow its last sound block, although nobody is writing to it. */
  readonly isDamaged: boolean;
  /** Those that may have wanted frames. */
  readonly parts: readonly Span[];
  /** Frames that were lost about the wanted time. Any of them might have been wanted. */
  readonly lost: number;
}

export function cannotRead(path: string, error: unknown): unknown {
  if (errorCode(error) === undefined) return error;
  const fix =
    errorCode(error) === "EACCES"
      ? "run it as the probe's user, or in its group"
      : "give the folder of the probe's --record";
  return new Failure(`cannot read ${path}: ${reasonOf(error)} (${fix})`);
}

function plan(name: FileName, index: FileIndex, isClosed: boolean, selector: Selector | undefined): SurveyedFile {
  const { whole } = index;
  const file = { name, whole, isDamaged: isClosed && whole.end < index.fileLength };
  const range = selector?.rangeOf(name.source);
  if (!range || !overlaps(whole, range)) return { ...file, parts: [], lost: 0 };
  const inRange = (mask?: Int32Array): Span[] => index.parts(mask).filter((part) => overlaps(part, range));
  const mask = selector?.maskIn(index);
  return {
    ...file,
    parts: mask?.every((word) => word === 0) ? [] : inRange(mask),
    lost: whole.lost === 0 ? 0 : inRange().reduce((sum, { lost }) => sum + lost, 0),
  };
}

/** Without a usable index it reads the whole file. Undefined if the file has gone, or is not the probe's. */
export function surveyFile(folder: string, name: FileName, selector?: Selector): SurveyedFile | undefined {
  const path = join(folder, framesName(name));
  try {
    const stats = statSync(path);
    if (!stats.isFile()) return undefined;
    return (
      withIndex(join(folder, indexName(name)), stats.size, (index) => plan(name, index, true, selector)) ??
      withFile(path, (fd) => {
        const { size } = fstatSync(fd);
        const read = readerOf(fd, readBuffer());
        const header = readHeader(read);
        if (!header) return undefined;
        const builder = indexFile(read, header, size);
        const isClosed = !isCutOff(read, builder.whole.end, size);
        return plan(name, new FileIndex(readerOfOctets(builder.serialise(size)), size), isClosed, selector);
      })
    );
  } catch (error) {
    if (errorCode(error) !== "ENOENT") throw cannotRead(path, error);
    return name.isKept ? undefined : surveyFile(folder, keptName(name), selector);
  }
}

/** Oldest first. Throws a Failure. */
export function surveyFolder(folder: string, selector?: Selector): SurveyedFile[] {
  let entries: string[];
  try {
    entries = readdirSync(folder);
  } catch (error) {
    throw cannotRead(folder, error);
  }
  return namesAmong(entries, "pcapng")
    .filter((name, place, names) => !isUnfinishedCopy(name, place, names))
    .flatMap((name) => surveyFile(folder, name, selector) ?? []);
}

/** The times of all their frames. `first` is after `last` if there are none. */
export function reachOf(files: readonly SurveyedFile[]): Pick<Span, "first" | "last"> {
  return {
    first: files.reduce((first, { whole }) => Math.min(first, whole.first), Number.POSITIVE_INFINITY),
    last: files.reduce((last, { whole }) => Math.max(last, whole.last), Number.NEGATIVE_INFINITY),
  };
}

export function describeReach(files: readonly SurveyedFile[]): string {
  const { first, last } = reachOf(files);
  return `from ${formatTime(first)} to ${formatTime(last)}`;
}
