import { flowFields } from "../../src/features/flows/flow-fields.ts";
import { pcap, START } from "./captures.ts";
import { rig } from "./rig.ts";
import { play } from "./tcp.ts";

/** A rig that follows flows. `records` gets their fields as they come. */
export async function flowRig(settings = {}) {
  const warnings = [];
  const probe = await rig({ collect: ["flows"], warn: (message) => warnings.push(message), ...settings });
  const records = [];
  probe.services.flows.subscribe({ onRecord: (record) => records.push(flowFields(record)) });
  return { ...probe, records, warnings };
}

/** The records of some frames, once their source has ended. */
export async function recordsOf(frames, settings = {}) {
  const probe = await flowRig(settings);
  await play(probe, frames.frames ?? frames);
  probe.sources[0].end();
  return probe.records;
}

export async function onlyRecordOf(frames, settings = {}) {
  const records = await recordsOf(frames, settings);
  if (records.length !== 1) throw new Error(`there are ${records.length} records: ${JSON.stringify(records)}`);
  return records[0];
}

export function timedPcap(frames) {
  return pcap(frames.map(({ time, bytes }) => [bytes, (time - START) / 1e6]));
}
