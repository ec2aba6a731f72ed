import { closeSync, openSync, readSync } from "node:fs";
import { constants, gunzipSync } from "node:zlib";
import { Frame } from "../frame.ts";
import { type Medium, mediumOf } from "../link-types.ts";
import { STANDARD_INPUT } from "./byte-source.ts";
import { CaptureParser } from "./capture-parser.ts";
import { looksGzipped } from "./gunzip.ts";

const HEAD_SIZE = 256 * 1024;
/** Compressed data can grow a thousand times. */
const COMPRESSED_HEAD_SIZE = 16 * 1024;

function headOf(path: string): Uint8Array {
  const fd = path === STANDARD_INPUT ? 0 : openSync(path, "r");
  try {
    const head = Buffer.allocUnsafe(HEAD_SIZE);
    const size = readSync(fd, head, 0, HEAD_SIZE, 0);
    if (!looksGzipped(head.subarray(0, size))) return head.subarray(0, size);
    return gunzipSync(head.subarray(0, Math.min(size, COMPRESSED_HEAD_SIZE)), { finishFlush: constants.Z_SYNC_FLUSH });
  } finally {
    if (fd !== 0) closeSync(fd);
  }
}

/** The media at the start of a regular file, each of which becomes a source. Without any, it is Ethernet. */
export function mediaOf(path: string): Medium[] {
  const parser = new CaptureParser("any");
  const frame = new Frame();
  const media = new Set<Medium>();
  try {
    parser.input.append(headOf(path));
    while (parser.next(frame) && parser.declaredMedium === undefined) media.add(mediumOf(frame.linkType));
  } catch {
    // The capture worker meets the same trouble, and reports it.
  }
  if (parser.declaredMedium) return [parser.declaredMedium];
  return media.size > 1 ? ["ethernet", "atm"] : [media.has("atm") ? "atm" : "ethernet"];
}
