import { inSlices } from "../../src/clock/slices.ts";
import { scanOf } from "../../src/engine/dataset/scan.ts";
import { rig } from "./rig.ts";
import { EPOCH_US, merged, play } from "./tcp.ts";

/** A probe that keeps response times by server. Its source is a pipe unless `kind` says otherwise. */
export async function serverRig({ kind = "pipe", ...options } = {}) {
  const probe = await rig({ collect: [], ...options });
  const [source] = probe.sources;
  source.kind = kind;
  await probe.setRow("rmonProbeServerControl", 1, { Status: "createAndGo" });
  const dataset = probe.features.datasets.find(({ name }) => name === "servers");
  const list = async (selector = {}) =>
    (await inSlices(scanOf(dataset, dataset.rows(source), { count: 1000, ...selector }).work)).rows;
  /** Lets time pass on a silent link, up to so many seconds after the start. */
  const until = async (seconds) => {
    source.tick();
    while (probe.dataClock.now() < 1000 * seconds) {
      await probe.dataClock.advanceTo(Math.min(probe.dataClock.now() + 5000, 1000 * seconds));
      source.tick();
    }
  };
  /** Plays all of a source, and gives its servers. */
  const serversOf = async (...parts) => {
    await play(probe, merged(...parts));
    source.end();
    return list();
  };
  return { ...probe, source, list, until, serversOf, play: (...parts) => play(probe, merged(...parts)) };
}

export const atSecond = (seconds) => EPOCH_US + seconds * 1e6;
