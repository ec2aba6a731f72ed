// The messages are what each read gives. zlib, given all at once, is the model.
import assert from "node:assert/strict";
import { gunzipSync, gzipSync } from "node:zlib";
import { chunkedBytes } from "../../../src/capture/file/byte-source.ts";
import { FormatError } from "../../../src/capture/file/format.ts";
import { gunzip, looksGzipped } from "../../../src/capture/file/gunzip.ts";
import { frame, pcap } from "../../support/captures.ts";

const packed = (level, count = 3) => gzipSync(pcap(Array(count).fill(frame(1, 2))), { level });
const into = new Uint8Array(1 << 16);

function model(file) {
  try {
    return gunzipSync(file);
  } catch {
    return undefined;
  }
}

async function run(reads) {
  const [first, ...rest] = reads.filter((each) => each.length > 0);
  if (!first || !looksGzipped(first)) return;
  const expected = model(Buffer.concat(reads));
  let isWhole = true;
  const stored = chunkedBytes(
    async () => rest.shift(),
    () => {},
  );
  const source = gunzip(first, stored, () => {
    isWhole = false;
  });
  const output = [];
  try {
    for (let count = await source.read(into); count > 0; count = await source.read(into))
      output.push(into.slice(0, count));
  } catch (error) {
    if (!(error instanceof FormatError)) throw error;
    isWhole = false;
  } finally {
    source.close();
  }
  assert.equal(isWhole, expected !== undefined, isWhole ? "damage goes unnoticed" : "a sound file is refused");
  if (expected) assert(expected.equals(Buffer.concat(output)), "the contents differ from zlib's");
}

export default {
  files: /capture\/file\/gunzip/,
  shortRun: 150,
  seeds: () => [
    [packed(0)],
    [packed(9), packed(1)],
    [packed(6, 4000)],
    [packed(6).subarray(0, 20), packed(6).subarray(20)],
  ],
  start: () => ({ run }),
};
