// The options about what is inside the frames: tunnels, and sliced frames.
import type { TunnelPorts } from "../../capture/decapsulator.ts";
import type { OptionTexts } from "../../text/option-text.ts";
import { wholeNumber, yesOrNo } from "../../text/value-types.ts";

export interface DecodingOptions {
  readonly sliced: boolean;
  readonly decap: boolean;
  readonly vxlanPort: readonly number[];
  readonly tzspPort: readonly number[];
}

export const DECODING_DEFAULTS: DecodingOptions = {
  sliced: false,
  decap: false,
  vxlanPort: [4789, 8472],
  tzspPort: [37_008],
};

const port = wholeNumber(1, 65_535);

// biome-ignore format: an option a line
export const DECODING_OPTIONS: OptionTexts<DecodingOptions> = {
  sliced: { group: "Counting", type: yesOrNo, help: "take the length of a frame that a switch has cut short from its IP header" },
  decap: { group: "Counting", type: yesOrNo, help: "count what is inside ERSPAN, GRE, VXLAN, Geneve, GTP-U and TZSP, and nothing else" },
  vxlanPort: { group: "Counting", value: "port", type: port, isList: true, help: "UDP port of VXLAN for --decap; repeatable" },
  tzspPort: { group: "Counting", value: "port", type: port, isList: true, help: "UDP port of TZSP for --decap; repeatable" },
};

/** A port that is given for TZSP is not VXLAN's by default. */
export function tunnelPorts({ vxlanPort, tzspPort }: DecodingOptions): TunnelPorts {
  return { vxlan: vxlanPort.filter((each) => !tzspPort.includes(each)), tzsp: tzspPort };
}
