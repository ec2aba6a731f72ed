// The mixed workload has no peer: darkstat skips its tagged frames.
import type { Bench } from "../bench.ts";
import { column, macTables, race, rateFigure, rmonTables } from "../race.ts";
import { MIXED, mixed as mixedOf } from "../workloads/mixed.ts";

export async function mixed(bench: Bench): Promise<void> {
  const traffic = bench.traffic(MIXED, mixedOf);
  const timings = await race(bench, bench.rounds(3), {
    mac: macTables(bench, traffic),
    all: rmonTables(bench, traffic),
  });
  for (const timing of Object.values(timings)) {
    bench.report({ ...rateFigure(timing), measure: timing.name });
    const values = column(timing, "seconds").map((seconds) => (8 * traffic.octets) / seconds / 1e9);
    bench.report({ measure: "The same in bits", values, unit: "Gbit/s" });
  }
}
