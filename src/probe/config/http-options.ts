import type { OptionTexts } from "./option-text.ts";
import { oneOf } from "./value-types.ts";

export interface HttpOptions {
  readonly http: "off";
}

export const HTTP_DEFAULTS: HttpOptions = { http: "off" };

// biome-ignore format: an option a line
export const HTTP_OPTIONS: OptionTexts<HttpOptions> = {
  http: { group: "Web", value: "off", type: oneOf(["off"]), help: "accepted; this version has no web page" },
};
