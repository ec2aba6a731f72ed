import type { Histogram } from "../../engine/dataset/samples.ts";

/** From a switch's latency to the response timeout. */
const BOUNDS_US = [100, 250, 500, 1e3, 2500, 5e3, 1e4, 25e3, 5e4, 1e5, 25e4, 5e5, 1e6, 25e5, 5e6, 1e7, 3e7];

/** Exact counts of delays since the start, for the metrics. */
export class DelayHistogram {
  private readonly counts = new Float64Array(BOUNDS_US.length + 1);
  private sumUs = 0;

  add(microseconds: number | null): void {
    if (microseconds === null) return;
    let bucket = 0;
    while (bucket < BOUNDS_US.length && microseconds > BOUNDS_US[bucket]) bucket++;
    this.counts[bucket]++;
    this.sumUs += microseconds;
  }

  get inSeconds(): Histogram {
    return { bounds: BOUNDS_US.map((bound) => bound / 1e6), counts: [...this.counts], sum: this.sumUs / 1e6 };
  }
}
