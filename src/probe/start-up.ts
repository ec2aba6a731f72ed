import { Failure } from "../failure.ts";
import type { ModuleContext } from "../modules/context.ts";
import { defaultRows } from "../modules/modules.ts";
import { restoreSetting } from "../snmp/control/restore.ts";
import { PRESET } from "../snmp/control/saved-rows.ts";
import { Refusal } from "../snmp/wire/error-status.ts";
import type { Settings } from "./settings.ts";
import type { SavedState } from "./state/saved-state.ts";

const REMOVED = { setting: undefined, from: "state" } as const;

/**
 * Puts the default, configured and saved rows and values in place. A saved one that is refused, as when its source
 * is absent today, stays in the state file; any other refusal is a Failure.
 */
export async function applyStartingSettings(
  context: ModuleContext,
  { configured, ...wanted }: Pick<Settings, "collect" | "protocol" | "configured">,
  state: SavedState,
): Promise<void> {
  const sources = context.sources.values();
  const defaults = defaultRows(sources, wanted);
  const fromConfig = configured.map((each) => [each.key, each.resolve(sources)] as const);
  const start = state.combine(new Map(defaults), new Map(fromConfig));
  const removed = defaults.flatMap(([key, row]) =>
    row === PRESET && !start.has(key) ? [[key, REMOVED] as const] : [],
  );
  for (const [key, { setting, from }] of [...removed, ...start]) {
    if (setting === PRESET) continue;
    try {
      await context.transactions.run("startUp", (transaction) => restoreSetting(context, transaction, key, setting));
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      if (from === "default") throw new Failure(`cannot create ${key}: ${error.message} (see --max-control-rows)`);
      if (from === "config")
        throw new Failure(`${configured.find((each) => each.key === key)?.place}: ${error.message}`);
      context.warn(`the saved ${key} is kept but not in use: ${error.message}`);
    }
  }
}
