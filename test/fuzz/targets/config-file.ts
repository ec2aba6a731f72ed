import { readdirSync, readFileSync } from "node:fs";
import { parse } from "yaml";
import { mutateJson } from "../../../fuzz/mutate-json.ts";
import { files } from "../../../fuzz/stand-ins/fs.ts";
import { readConfig } from "../../../src/app/config/config-file.ts";
import { settingsFrom } from "../../../src/app/config/settings.ts";
import { SavedState } from "../../../src/app/state/saved-state.ts";
import { installedPath } from "../../../src/installation.ts";
import { startingSession } from "../support/starting.ts";

const PATH = "/probe.yaml";

/** The manual's examples: as they are, and as JSON, whose structure the mutator knows. */
function seeds() {
  const pages = readdirSync(installedPath("docs")).filter((name) => name.endsWith(".md"));
  const text = pages
    .sort()
    .map((name) => readFileSync(installedPath(`docs/${name}`), "utf8"))
    .join("");
  return [...text.matchAll(/```yaml\n(.*?)```/gs)]
    .map(([, example]) => example.replaceAll("eth1", "source1").replace(/\{ env: \w+ \}/g, "{ file: secret }"))
    .flatMap((example) => [example, JSON.stringify(parse(example))])
    .map((example) => [Buffer.from(example)]);
}

/** No source is opened, and no filter compiled: libpcap would look up the names in it. */
function read(file) {
  files.set(PATH, file).set("/secret", Buffer.from("wonderland\n"));
  const { configured } = settingsFrom({ stateDir: "unused" }, [], readConfig(PATH));
  return { configured, state: new SavedState(() => {}) };
}

export default {
  files: /app\/config\/|text\/(value-types|quantities|paths|schema-parts|suggest)|atm\/config-schema/,
  isSingle: true,
  shortRun: 80,
  inputsPerSession: 100,
  seeds,
  mutate: mutateJson,
  start: () => startingSession(read),
};
