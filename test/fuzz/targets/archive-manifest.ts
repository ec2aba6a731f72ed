import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { mutateJson } from "../../../fuzz/mutate-json.ts";
import { Failure } from "../../../src/failure.ts";
import { nextToGo } from "../../../src/features/archive/store/limits.ts";
import { parseManifest } from "../../../src/features/archive/store/manifest.ts";
import { countingFiles } from "../../../src/features/archive/store/snapshot.ts";
import { installedPath } from "../../../src/installation.ts";

function run([file]) {
  try {
    const files = countingFiles({ manifest: parseManifest(file.toString(), "manifest.json"), journal: [] });
    for (const { path } of files) assert.match(path, /^[a-z]+\/[\d-]+\.parquet$/, "a file may be outside the archive");
    nextToGo(files, { octets: 1, recordsUs: 1, minutesUs: 1, hoursUs: 1 });
  } catch (error) {
    if (!(error instanceof Failure)) throw error;
  }
}

export default {
  files: /features\/archive\/store\/manifest/,
  isSingle: true,
  shortRun: 200,
  seeds: () => [[readFileSync(installedPath("test/features/archive/format-1/manifest.json"))]],
  mutate: mutateJson,
  start: () => ({ run }),
};
