// Looks into a regular file before any worker reads it: for its media, its start time and its joined parts.
import { closeSync, openSync, readSync } from "node:fs";
import { constants, gunzipSync } from "node:zlib";
import type { StoredFile } from "../file-spec.ts";
import { Frame, NO_TIME } from "../frame.ts";
import { type Medium, mediumOf } from "../link-types.ts";
import { STANDARD_INPUT } from "./byte-source.ts";
import { CaptureParser } from "./capture-parser.ts";
import { looksGzipped } from "./gunzip.ts";

const PIECE_SIZE = 256 * 1024;
/** How much of a source is searched for a second medium: a few milliseconds' worth. */
const SEARCH_SIZE = 4 * 1024 * 1024;
/** Compressed data can grow a thousand times, so it is read in a sixteenth of the amount. */
const COMPRESSION = 16;
/** How many timestamps decide when a file starts. */
const START_FRAMES = 7;

/** Up to about `size` octets from the start, in borrowed pieces. Returns whether they were the whole file. */
function* piecesOf(path: string, size: number): Generator<Uint8Array, boolean> {
  const fd = path === STANDARD_INPUT ? 0 : openSync(path, "r");
  try {
    const piece = Buffer.allocUnsafe(PIECE_SIZE);
    for (let position = 0; position < size; position += PIECE_SIZE) {
      const read = piece.subarray(0, readSync(fd, piece, 0, PIECE_SIZE, position));
      if (position === 0 && looksGzipped(read)) {
        const compressed = read.subarray(0, Math.min(size, 4 * PIECE_SIZE) / COMPRESSION);
        yield gunzipSync(compressed, { finishFlush: constants.Z_SYNC_FLUSH });
        return compressed.length === read.length;
      }
      yield read;
      if (read.length < PIECE_SIZE) return true;
    }
    return false;
  } finally {
    if (fd !== 0) closeSync(fd);
  }
}

/** Shows `visit` the frames of a file's first `size` octets, until it returns false. Throws if it is no capture. */
function visitFrames(parser: CaptureParser, path: string, size: number, visit: (frame: Frame) => boolean): void {
  const frame = new Frame();
  const pieces = piecesOf(path, size);
  try {
    let step = pieces.next();
    for (; !step.done; step = pieces.next()) {
      parser.input.append(step.value);
      while (parser.next(frame)) if (!visit(frame)) return;
    }
    if (!step.value) return;
    while (parser.resume()) while (parser.next(frame)) if (!visit(frame)) return;
    parser.finish();
  } finally {
    pieces.return(false);
  }
}

/** The median of a file's first few timestamps, so that a wrong one does not count. A file without any sorts last. */
function medianOf(times: number[]): number {
  return times.sort((a, b) => a - b).at((times.length - 1) >> 1) ?? Number.MAX_VALUE;
}

/** When a file starts, in microseconds since 1970. Throws if the file is no capture. */
export function startTimeOf(path: string): number {
  const times: number[] = [];
  try {
    visitFrames(new CaptureParser("any"), path, PIECE_SIZE, ({ time }) => {
      if (time !== NO_TIME) times.push(time);
      return times.length < START_FRAMES;
    });
  } catch (error) {
    // Damage after the first frame is reported when the file is counted.
    if (times.length === 0) throw error;
  }
  return medianOf(times);
}

/** The files that were joined to make this one, with their start times. It reads the whole file, unless it is gzipped. */
export function partsOf({ path, size }: StoredFile): (StoredFile & { readonly time: number })[] {
  const parser = new CaptureParser("any");
  const parts: { readonly start: number; readonly times: number[] }[] = [];
  try {
    if (isGzipped(path)) return [{ path, size, time: startTimeOf(path) }];
    visitFrames(parser, path, Number.POSITIVE_INFINITY, ({ time }) => {
      if (parts.at(-1)?.start !== parser.sectionStart) parts.push({ start: parser.sectionStart, times: [] });
      const { times } = parts[parts.length - 1];
      if (time !== NO_TIME && times.length < START_FRAMES) times.push(time);
      return true;
    });
  } catch {
    // The capture worker meets the same trouble, and reports it.
  }
  if (parts.length === 0) return [{ path, size, time: medianOf([]) }];
  return parts.map(({ start, times }, number) => {
    const range = { start: number === 0 ? 0 : start, end: parts.at(number + 1)?.start ?? size };
    return { path, size: range.end - range.start, range, time: medianOf(times) };
  });
}

function isGzipped(path: string): boolean {
  const fd = path === STANDARD_INPUT ? 0 : openSync(path, "r");
  try {
    const beginning = new Uint8Array(3);
    readSync(fd, beginning, 0, beginning.length, 0);
    return looksGzipped(beginning);
  } finally {
    if (fd !== 0) closeSync(fd);
  }
}

/** The media near the start of a source's files, each of which becomes a source. Without any, it is Ethernet. */
export function mediaOf(paths: readonly string[]): Medium[] {
  const media = new Set<Medium>();
  for (const path of paths) {
    const parser = new CaptureParser("any");
    try {
      visitFrames(parser, path, Math.max(SEARCH_SIZE / paths.length, PIECE_SIZE), (frame) => {
        media.add(mediumOf(frame.linkType));
        return media.size < 2 && parser.declaredMedium === undefined;
      });
    } catch {
      // The capture worker meets the same trouble, and reports it.
    }
    if (parser.declaredMedium) media.add(parser.declaredMedium);
  }
  return media.size > 1 ? ["ethernet", "atm"] : [media.has("atm") ? "atm" : "ethernet"];
}
