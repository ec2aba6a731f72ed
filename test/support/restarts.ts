// One rig after another on the same state file, which is kept in memory.
import { readConfig } from "../../src/app/config/config-file.ts";
import { SavedState } from "../../src/app/state/saved-state.ts";
import { formatState, parseState } from "../../src/app/state/state-file.ts";
import { configFile } from "./config.ts";
import { rig } from "./rig.ts";

export const RECLAIM_MS = 600_000;

/** Returns a function that starts the next rig with a config. Its `warnings` are those of that run. */
export function restarts(entries = {}, options = {}) {
  let text = formatState({ sources: {}, entries });
  const folder = {
    path: "/state/state.json",
    async write(written) {
      text = written;
    },
  };
  return async (config = {}) => {
    const warnings = [];
    const warn = (message) => warnings.push(message);
    const state = new SavedState((_, message) => warn(message), folder, await parseState(text, folder.path));
    const configured = readConfig(configFile(config)).settings;
    const probe = await rig({ state, configured, warn, reclaimAfterMs: RECLAIM_MS, maxRows: 100, ...options });
    await state.saveStart();
    const { dataClock, protocolClock } = probe;
    return {
      ...probe,
      warnings,
      pass: (seconds) => dataClock.advanceTo(dataClock.now() + 1000 * seconds),
      reclaim: () => protocolClock.advanceTo(protocolClock.now() + RECLAIM_MS),
    };
  };
}
