import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { mutateJson } from "../../../fuzz/mutate-json.ts";
import { inSlices } from "../../../src/clock/slices.ts";
import { ConfiguredHosts } from "../../../src/features/names/configured-hosts.ts";
import { NameStore } from "../../../src/features/names/name-store.ts";
import { formatNames, restoreNames } from "../../../src/features/names/names-file.ts";
import { installedPath } from "../../../src/installation.ts";

async function run([file]) {
  const stores = new Map([["1", new NameStore(new ConfiguredHosts([]), () => 4)]]);
  restoreNames(file.toString(), stores);
  assert.equal(restoreNames(await inSlices(formatNames(stores)), stores), "restored", "what is saved cannot be read");
}

export default {
  files: /features\/names\/names-file/,
  isSingle: true,
  shortRun: 200,
  seeds: () =>
    [1, 2].map((version) => [readFileSync(installedPath(`test/features/saved-names/version-${version}.json`))]),
  mutate: mutateJson,
  start: () => ({ run }),
};
