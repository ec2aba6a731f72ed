import type { SflowSettings } from "../../modules/sflow/sflow-settings.ts";
import type { OptionTexts } from "./option-text.ts";
import { wholeNumber } from "./value-types.ts";

export interface SflowOptions {
  readonly sflowRate?: number;
}

export const SFLOW_DEFAULTS: SflowOptions = {};

export const SFLOW_OPTIONS: OptionTexts<SflowOptions> = {
  sflowRate: { group: "sFlow", value: "n", type: wholeNumber(1, 2 ** 31 - 1), help: "sample one frame in so many" },
};

export function sflowSettings(options: SflowOptions): SflowSettings {
  return { rate: options.sflowRate };
}
