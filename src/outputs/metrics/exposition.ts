import { inSlices, type Work } from "../../clock/slices.ts";
import { type Family, Samples } from "../../engine/dataset/samples.ts";
import { readAtm } from "../../features/atm/atm-metrics.ts";
import { readLldp } from "../../features/lldp/lldp-outputs.ts";
import { readPpp } from "../../features/ppp/ppp-metrics.ts";
import type { Served } from "../../features/served.ts";
import { readAgent } from "./agent.ts";
import { readAlarms } from "./alarms.ts";
import { readProcess } from "./process.ts";
import { type MetricsSettings, Reading } from "./reading.ts";
import { readSources } from "./sources.ts";
import { readTables } from "./tables.ts";
import { asText } from "./text-format.ts";
import { readTraffic } from "./traffic.ts";

/** Whatever else has something to say about itself. */
export type Reporter = (samples: Samples) => void;

/** The probe's metrics. One snapshot is taken at a time, in slices, and all who ask meanwhile share it. */
export class Metrics {
  private readonly reading: Reading;
  private pending: Promise<Family[]> | undefined;

  constructor(
    served: Served,
    settings: MetricsSettings,
    private readonly reporters: readonly Reporter[] = [],
  ) {
    this.reading = new Reading(served, settings);
  }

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
    const samples = new Samples();
    for (const read of [readSources, readTables, readAgent]) read(this.reading, samples);
    for (const report of [readProcess, ...this.reporters]) report(samples);
    for (const read of [readAlarms, readLldp, readPpp, readAtm, readTraffic]) yield* read(this.reading, samples);
    return [...samples.families.values()];
  }
}
