import type { OptionTexts } from "../../text/option-text.ts";
import { yesOrNo } from "../../text/value-types.ts";
import type { Pvc } from "./circuit-owners.ts";

export interface AtmOptions {
  readonly nni: boolean;
}

export const ATM_DEFAULTS: AtmOptions = { nni: false };

// biome-ignore format: an option a line
export const ATM_OPTIONS: OptionTexts<AtmOptions> = {
  nni: { group: "Counting", type: yesOrNo, help: "ATM cells have the header of a link between networks, with 12 bits of VPI" },
};

export interface AtmSettings extends AtmOptions {
  /** From the config file. */
  readonly pvcs: readonly Pvc[];
}
