import { setTimeout as sleep } from "node:timers/promises";
import type { Bench } from "../bench.ts";
import { Cable } from "../cable.ts";

async function measure(bench: Bench, where: string, source: string[], prefix?: string[]): Promise<void> {
  const seconds = bench.size(20, 2);
  const probe = await bench.startProbe(source, prefix);
  await probe.during(async () => {
    // V8 collects the garbage of the start in its first quarter of a minute.
    await sleep(bench.size(15, 0) * 1000);
    const before = probe.cpuSeconds;
    await sleep(seconds * 1000);
    const values = [(100 * (probe.cpuSeconds - before)) / seconds];
    bench.report({ measure: `Idle on ${where}`, values, unit: "% of a core", digits: 2, required: 1 });
  });
}

/** A live port is the source that wakes up by itself, but it takes root. */
export function idle(bench: Bench): Promise<void> {
  if (process.getuid?.() !== 0) return measure(bench, "a silent pipe", ["-r", "-"]);
  return Cable.during(({ port, prefix }) => measure(bench, "a live port", ["-i", port], prefix));
}
