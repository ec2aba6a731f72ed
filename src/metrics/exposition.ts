import type { Served } from "../modules/served.ts";

export interface MetricsSettings {
  readonly metricsTop: number;
}

export interface Exposition {
  readonly contentType: string;
  render(): Promise<string>;
}

export function createExposition(_served: Served, _settings: MetricsSettings): Exposition {
  throw new Error("metrics are not built yet");
}
