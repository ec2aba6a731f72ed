import { inSlices, type Work } from "../../clock/slices.ts";
import { type Family, Samples } from "../../engine/dataset/samples.ts";
import type { Served } from "../../engine/feature/feature-set.ts";
import { readAgent } from "./agent.ts";
import { type MetricsSettings, readBusiestRows, readLimits } from "./datasets.ts";
import { readProcess } from "./process.ts";
import { readSources } from "./sources.ts";
import { asText } from "./text-format.ts";

/** Whatever else has something to say about itself. */
export type Reporter = (samples: Samples) => void;

/** The probe's metrics. One snapshot is taken at a time, in slices, and all who ask meanwhile share it. */
export class Metrics {
  private pending: Promise<Family[]> | undefined;

  constructor(
    private readonly served: Served,
    private readonly settings: MetricsSettings,
    private readonly reporters: readonly Reporter[] = [],
  ) {}

  async render(): Promise<string> {
    return inSlices(asText(await this.snapshot()));
  }

  /** One that begins no earlier than this call. */
  async freshSnapshot(): Promise<Family[]> {
    await this.pending;
    return this.snapshot();
  }

  private snapshot(): Promise<Family[]> {
    this.pending ??= Promise.resolve(inSlices(this.gather())).finally(() => {
      this.pending = undefined;
    });
    return this.pending;
  }

  /** What is quick to read comes first, and so is closest to the time of the sample. */
  private *gather(): Work<Family[]> {
    const { served, settings } = this;
    const samples = new Samples();
    for (const read of [readSources, readLimits, readAgent]) read(served, samples);
    for (const report of [readProcess, ...this.reporters]) report(samples);
    for (const outputs of served.outputs) yield* outputs.metrics?.(samples, { limit: settings.metricsLimit }) ?? [];
    yield* readBusiestRows(served, settings, samples);
    return [...samples.families.values()];
  }
}
