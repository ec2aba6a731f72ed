import { inSlices } from "../../src/clock/slices.ts";
import { scanOf } from "../../src/engine/dataset/scan.ts";
import { frameOf } from "./hand-fed-source.ts";
import { rig } from "./rig.ts";
import { EPOCH_US } from "./tcp.ts";

/** The index of a name in the tables of applications and services of the first source. */
export const indexOf = (name) => [1, Buffer.byteLength(name), ...Buffer.from(name)].join(".");

/** A probe that counts usage, with both clocks in step. `records` has every flow record so far. */
export async function usageRig(options = {}) {
  const probe = await rig({ collect: ["flows", "names", "usage"], ...options });
  const [source] = probe.sources;
  await probe.services.names.start();
  const records = [];
  probe.services.flows.subscribe({ onRecord: (record) => records.push(record.keep()) });
  const advanceTo = async (ms) => {
    for (const clock of [probe.dataClock, probe.protocolClock]) await clock.advanceTo(Math.max(ms, clock.now()));
  };
  return {
    ...probe,
    source,
    records,
    async play(frames, afterEach = () => {}) {
      for (const { time, bytes } of frames) {
        await advanceTo((time - EPOCH_US) / 1000);
        source.feed([frameOf(bytes, { time })]);
        await afterEach();
      }
    },
    /** Lets time pass on a silent link. */
    async wait(seconds) {
      for (let i = 0; i < seconds; i++) {
        await advanceTo(probe.dataClock.now() + 1000);
        source.tick();
      }
    },
    async list(name, selector = {}) {
      const dataset = probe.features.datasets.find((each) => each.name === name);
      return (await inSlices(scanOf(dataset, dataset.rows(source), { count: 1000, ...selector }).work)).rows;
    },
  };
}
