import type { DataSource } from "../data-source.ts";
import type { Dataset } from "../dataset/dataset.ts";
import { type HostLabels, NO_LABELS } from "../dataset/host-labels.ts";
import type { Outputs } from "../dataset/outputs.ts";
import type { FeatureContext } from "./context.ts";
import type { Feature, RunningFeature } from "./feature.ts";

/** The features of one probe. */
export class FeatureSet<Options = never> {
  private readonly running: readonly RunningFeature[];
  private allOutputs: readonly Outputs[] | undefined;

  /** Throws a Failure for options that cannot work. */
  constructor(
    features: readonly Feature<unknown, Options>[],
    readonly context: FeatureContext,
    options: Options,
  ) {
    this.running = features.map((feature) => feature.createIn(context, options));
  }

  get outputs(): readonly Outputs[] {
    this.allOutputs ??= this.running.map((feature) => feature.outputs());
    return this.allOutputs;
  }

  get datasets(): Dataset[] {
    return this.outputs.flatMap(({ datasets = [] }) => datasets);
  }

  /** For one scan, or one report. */
  labelsOf(source: DataSource): HostLabels {
    return this.outputs.find(({ labelsOf }) => labelsOf)?.labelsOf?.(source) ?? NO_LABELS;
  }

  /** All start in one turn of the event loop, so their analysers share a barrier. */
  async start(): Promise<void> {
    await Promise.all(this.running.map((feature) => feature.start()));
  }

  async ready(): Promise<void> {
    await Promise.all(this.running.map((feature) => feature.ready()));
  }

  async finish(): Promise<void> {
    await Promise.all(this.running.map((feature) => feature.finish()));
  }

  stop(): void {
    for (const feature of this.running.toReversed()) feature.stop();
  }
}

/** A running probe, as the outputs see it. */
export type Served = Pick<FeatureSet, "context" | "outputs" | "datasets" | "labelsOf">;
