import type { FeatureContext } from "../engine/feature/context.ts";
import { Failure } from "../failure.ts";
import { defaultRows } from "../features/catalogue.ts";
import type { FeatureSettings } from "../features/features.ts";
import { NoRoom } from "../snmp/control/memory-budget.ts";
import { isPermanentRow, restoreSetting } from "../snmp/control/restore.ts";
import { type DefaultRow, PRESET } from "../snmp/control/saved-rows.ts";
import type { Setting } from "../snmp/tree/saved.ts";
import { Refusal } from "../snmp/wire/error-status.ts";
import type { Settings } from "./config/settings.ts";
import { fitRowLimit } from "./row-limit.ts";
import type { SavedState, StartingSetting } from "./state/saved-state.ts";

const REMOVED = { setting: undefined, from: "state" } as const;

type RowSettings = FeatureSettings & Pick<Settings, "collect" | "configured">;

/** The default rows of the sources as they are now, and what the config file and the saved state make of them. */
export function startingSettings(
  context: FeatureContext,
  settings: RowSettings,
  state: SavedState,
): { defaults: DefaultRow[]; fromConfig: Map<string, Setting>; start: Map<string, StartingSetting> } {
  const sources = context.sources.values();
  const defaults = defaultRows(sources, settings);
  const fromConfig = new Map(settings.configured.map((each) => [each.key, each.resolve(sources)]));
  const start = state.combine(new Map(defaults), fromConfig, (key) => isPermanentRow(context.controlTables, key));
  return { defaults, fromConfig, start };
}

/**
 * Puts the default, configured and saved rows and values in place. A saved one that is refused, as when its source
 * is absent today, stays in the state file; any other refusal is a Failure.
 */
export async function applyStartingSettings(
  context: FeatureContext,
  settings: RowSettings,
  state: SavedState,
): Promise<void> {
  const { configured } = settings;
  const { defaults, fromConfig, start } = startingSettings(context, settings, state);
  state.reportHiddenRows();
  fitRowLimit(context, new Map([...defaults.filter(([, row]) => row !== PRESET), ...fromConfig]));
  const removed = defaults.flatMap(([key, row]) =>
    row === PRESET && !start.has(key) ? [[key, REMOVED] as const] : [],
  );
  for (const [key, { setting, from }] of [...removed, ...start]) {
    if (setting === PRESET) continue;
    try {
      await context.transactions.run("startUp", (transaction) => restoreSetting(context, transaction, key, setting));
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      if (from !== "state" && error instanceof NoRoom) {
        // The default and configured rows fit by themselves, so a saved row has taken this row's memory.
        context.warn(`cannot create ${key}: ${error.message}`);
        continue;
      }
      if (from === "default") throw new Failure(`cannot create ${key}: ${error.message} (see --max-control-rows)`);
      if (from === "config")
        throw new Failure(`${configured.find((each) => each.key === key)?.place}: ${error.message}`);
      context.warn(`the saved ${key} is kept but not in use: ${error.message}`);
      state.reportHidden(key, "what is saved in its place cannot be used");
    }
  }
}
