import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { readerOfOctets, readHeader } from "../../../src/features/recording/on-disk/blocks.ts";
import { FileIndex, UnusableIndex } from "../../../src/features/recording/on-disk/file-index.ts";
import { indexFile } from "../../../src/features/recording/on-disk/index-builder.ts";
import { EVIDENCE_LIST, NAME_LIST, parseList } from "../../../src/features/recording/on-disk/lists.ts";
import { Prefix } from "../../../src/features/recording/on-disk/prefix.ts";
import { installedPath } from "../../../src/installation.ts";
import { parseNetwork } from "../../../src/snmp/access/network.ts";

const SAMPLES = "test/features/saved-recordings/version-1";
const PREFIXES = ["10.0.0.3", "10.0.0.0/8", "::1"].map((text) => new Prefix(parseNetwork(text)));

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
    const index = new FileIndex(read, file.length >= 88 ? file.readDoubleLE(80) : 0);
    index.verify();
    for (const prefix of PREFIXES) index.parts(index.maskOf([prefix]));
  } catch (error) {
    if (!(error instanceof UnusableIndex)) throw error;
  }
  for (const list of [EVIDENCE_LIST, NAME_LIST]) parseList(list, file.toString());
}

export default {
  files: /features\/recording\/on-disk\//,
  isSingle: true,
  shortRun: 200,
  seeds: () => readdirSync(installedPath(SAMPLES)).map((name) => [readFileSync(installedPath(`${SAMPLES}/${name}`))]),
  start: () => ({ run }),
};
