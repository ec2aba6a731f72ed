import type { DataSource } from "../engine/data-source.ts";
import type { FeatureContext } from "../engine/feature/context.ts";
import { defaultRows } from "../features/catalogue.ts";
import { restoreSetting } from "../snmp/control/restore.ts";
import { Refusal } from "../snmp/wire/error-status.ts";
import type { Settings } from "./config/settings.ts";
import { startingSettings } from "./start-up.ts";
import type { SavedState } from "./state/saved-state.ts";

/** Gives a pipe that has turned out to be an ATM link the default rows of one, in place of Ethernet's. */
export async function swapDefaultRows(
  context: FeatureContext,
  { ifIndex }: DataSource,
  settings: Settings,
  state: SavedState,
): Promise<void> {
  const wanted = startingSettings(context, settings, state).start;
  const [before, after] = (["ethernet", "atm"] as const).map(
    (medium) => new Map(defaultRows([{ ifIndex, medium }], settings)),
  );
  const gone = [...before.keys()].filter((key) => !wanted.has(key));
  const added = [...after.keys()].filter((key) => !before.has(key) && wanted.get(key)?.from === "default");
  for (const key of [...gone, ...added]) {
    try {
      await context.transactions.run("startUp", (transaction) =>
        restoreSetting(context, transaction, key, wanted.get(key)?.setting),
      );
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      context.warn(`cannot create ${key}: ${error.message}`);
    }
  }
}
