// For the commands that read a file to its end with the probe's own pipeline, and no agent.
import { once } from "node:events";
import type { Probe } from "./probe.ts";

/** Starts the probe, and stops it when all its sources have ended or `signal` is aborted. */
export async function countAll(probe: Probe, signal?: AbortSignal): Promise<void> {
  const ends = probe.pipeline.sources.map((each) => once(each, "ended"));
  const aborted = signal ? [signal.aborted || once(signal, "abort")] : [];
  try {
    await Promise.race([probe.failed, Promise.all([...ends, probe.start()]), ...aborted]);
  } finally {
    await probe.stop();
  }
}

/** From 0 to 1; undefined for a pipe. */
export function fractionRead(probe: Probe): number | undefined {
  const [{ plan, progress }] = probe.pipeline.sources;
  return plan.isPipe ? undefined : Math.min(progress.octetsRead / Math.max(plan.size, 1), 1);
}
