// A capture file is known by its start: so under any name, gzipped or not, and also when it has grown.
import { createHash } from "node:crypto";
import { createReadStream } from "node:fs";
import { pipeline, type Readable } from "node:stream";
import { createGunzip } from "node:zlib";
import { looksGzipped } from "../capture/file/gunzip.ts";
import type { DataSource } from "./data-source.ts";

const HEAD_OCTETS = 65_536;
const DIGEST_DIGITS = 16;

async function headOf(stream: Readable): Promise<Buffer> {
  let head = Buffer.alloc(0);
  try {
    for await (const chunk of stream) {
      head = Buffer.concat([head, chunk]);
      if (head.length >= HEAD_OCTETS) break;
    }
  } catch {
    // The source reports that itself, with a better message, and counts the frames before the fault.
  }
  return head.subarray(0, HEAD_OCTETS);
}

async function unpackedHeadOf(path: string): Promise<Buffer> {
  const head = await headOf(createReadStream(path));
  return looksGzipped(head) ? headOf(pipeline(createReadStream(path), createGunzip(), () => {})) : head;
}

function lengthIn(capture: string): number {
  return Number.parseInt(capture.slice(DIGEST_DIGITS), 16) || HEAD_OCTETS;
}

/**
 * The one of `known` that this file starts like, or else a new identity: the digest of its head and, if the file is
 * shorter than that, its length, both in hex. Undefined for a source that is no file, or cannot be read.
 */
export async function identifyCapture(
  { firstFile, medium }: Pick<DataSource, "firstFile" | "medium">,
  known: readonly string[],
): Promise<string | undefined> {
  const head = firstFile === undefined ? undefined : await unpackedHeadOf(firstFile);
  if (!head?.length) return undefined;
  const shorter = new Set(known.map(lengthIn).filter((length) => length < head.length));
  const hash = createHash("sha1").update(medium);
  let hashed = 0;
  const identities = [...shorter, head.length]
    .sort((a, b) => a - b)
    .map((length) => {
      hash.update(head.subarray(hashed, length));
      hashed = length;
      return hash.copy().digest("hex").slice(0, DIGEST_DIGITS) + (length < HEAD_OCTETS ? length.toString(16) : "");
    });
  return identities.findLast((each) => known.includes(each)) ?? identities.at(-1);
}
