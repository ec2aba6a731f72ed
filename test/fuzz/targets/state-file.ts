import { readFileSync } from "node:fs";
import { mutateJson } from "../../../fuzz/mutate-json.ts";
import { SavedState } from "../../../src/app/state/saved-state.ts";
import { parseState } from "../../../src/app/state/state-file.ts";
import { installedPath } from "../../../src/installation.ts";
import { startingSession } from "../support/starting.ts";

/** The sample of the released format, an entry at a time. */
function seeds() {
  const { entries, ...outline } = JSON.parse(readFileSync(installedPath("test/app/states/version-1.json"), "utf8"));
  return Object.entries(entries).map(([key, entry]) => [
    Buffer.from(JSON.stringify({ ...outline, entries: { [key]: entry } })),
  ]);
}

/** It has no folder, so nothing is written. */
async function read(file) {
  return {
    configured: [],
    state: new SavedState(() => {}, undefined, await parseState(file.toString(), "state.json")),
  };
}

export default {
  files: /app\/(state\/state-file|start-up)|snmp\/(control\/restore|tree\/saved)/,
  isSingle: true,
  shortRun: 60,
  inputsPerSession: 50,
  seeds,
  mutate: mutateJson,
  start: () => startingSession(read),
};
