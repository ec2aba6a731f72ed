import type { OptionTexts } from "../../text/option-text.ts";
import { filePath } from "../../text/paths.ts";

export interface NameOptions {
  readonly geoip: readonly string[];
}

export const NAME_DEFAULTS: NameOptions = { geoip: [] };

// biome-ignore format: an option a line
export const NAME_OPTIONS: OptionTexts<NameOptions> = {
  geoip: { group: "Counting", value: "file", type: filePath, isList: true, help: "an mmdb file that gives remote hosts their AS or country; repeatable" },
};
