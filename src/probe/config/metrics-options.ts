import type { MetricsSettings } from "../../metrics/exposition.ts";
import type { OptionTexts } from "./option-text.ts";
import { wholeNumber } from "./value-types.ts";

export interface MetricsOptions extends MetricsSettings {}

export const METRICS_DEFAULTS: MetricsOptions = { metricsTop: 20 };

// biome-ignore format: an option a line
export const METRICS_OPTIONS: OptionTexts<MetricsOptions> = {
  metricsTop: { group: "Prometheus", value: "n", type: wholeNumber(0, 10_000), help: "hosts that get series of their own" },
};
