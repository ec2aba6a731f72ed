import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { readerOfOctets, readHeader } from "../../../src/features/recording/store/blocks.ts";
import { FileIndex, UnusableIndex } from "../../../src/features/recording/store/file-index.ts";
import { indexFile } from "../../../src/features/recording/store/index-builder.ts";
import { EVIDENCE_LIST, NAME_LIST, parseList } from "../../../src/features/recording/store/lists.ts";
import { installedPath } from "../../../src/installation.ts";

const SAMPLES = "test/features/saved-recordings/version-1";

/** Takes the input for each kind of file that a recording has. */
function run([file]) {
  const read = readerOfOctets(file);
  const header = readHeader(read);
  if (header) {
    const builder = indexFile(read, header, file.length);
    const parts = new FileIndex(readerOfOctets(builder.serialise(file.length)), file.length).parts();
    const frames = parts.reduce((sum, part) => sum + part.frames, 0);
    assert.equal(frames, builder.whole.frames, "the parts do not have the file's frames");
  }
  try {
    new FileIndex(read, file.length >= 88 ? file.readDoubleLE(80) : 0).verify();
  } catch (error) {
    if (!(error instanceof UnusableIndex)) throw error;
  }
  for (const list of [EVIDENCE_LIST, NAME_LIST]) parseList(list, file.toString());
}

export default {
  files: /features\/recording\/store\//,
  isSingle: true,
  shortRun: 200,
  seeds: () => readdirSync(installedPath(SAMPLES)).map((name) => [readFileSync(installedPath(`${SAMPLES}/${name}`))]),
  start: () => ({ run }),
};
