// What the start of a regular file tells, before any worker reads it.
import { closeSync, openSync, readSync } from "node:fs";
import { constants, gunzipSync } from "node:zlib";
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
    if (step.value) parser.finish();
  } finally {
    pieces.return(false);
  }
}

/** In microseconds since 1970, or NO_TIME if there is none near the start. Throws if the file is no capture. */
export function firstTimeOf(path: string): number {
  let time = NO_TIME;
  visitFrames(new CaptureParser("any"), path, PIECE_SIZE, (frame) => {
    time = frame.time;
    return time === NO_TIME;
  });
  return time;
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
