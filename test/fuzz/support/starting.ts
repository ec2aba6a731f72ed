import { DEFAULTS } from "../../../src/app/config/options.ts";
import { applyStartingSettings } from "../../../src/app/start-up.ts";
import { Failure } from "../../../src/failure.ts";
import { rowsBy } from "../../../src/snmp/tree/row-sources.ts";
import { rig } from "../../support/rig.ts";
import { FRAMES } from "./frames.ts";
import { checkServed } from "./served.ts";
import { wait } from "./wire.ts";

/**
 * A session in which each message is a file, which `read` turns into `{ configured, state }`. Whatever is read is put
 * in place as at a start, and only a Failure may stop that.
 */
export async function startingSession(read) {
  const probe = await rig({ atmCount: 1, maxRows: 8, restart() {} });
  const context = { ...probe, sources: rowsBy(probe.sources, ({ ifIndex }) => ifIndex) };
  const run = async (file) => {
    const { configured, state } = await read(file);
    await applyStartingSettings(context, { ...DEFAULTS, collect: [], configured }, state);
    probe.feed(FRAMES.slice(-2));
    await wait(probe, 1000);
  };
  return {
    async run(files) {
      for (const file of files) {
        await run(file).catch((error) => {
          if (!(error instanceof Failure)) throw error;
        });
      }
    },
    finish: () => checkServed(probe),
  };
}
