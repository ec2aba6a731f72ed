import type { NamedPort } from "../../codec/applications/application-labels.ts";
import type { OptionTexts } from "../../text/option-text.ts";
import { duration } from "../../text/quantities.ts";

export interface FlowOptions {
  readonly flowTimeout: number;
  readonly tcpTimeout: number;
}

/** What the commands that read a file ask for. They are no flags. */
export interface FlowSettings {
  /** One record for each flow, at its end. */
  readonly wholeFlows?: boolean;
  /** How many of the largest flows to keep for `report`. */
  readonly largestFlows?: number;
}

export type AllFlowOptions = FlowOptions &
  FlowSettings & { readonly collect: readonly string[]; readonly protocol: readonly NamedPort[] };

export const FLOW_DEFAULTS: FlowOptions = { flowTimeout: 30, tcpTimeout: 300 };

const timeout = duration("seconds", 1, 86_400);

// biome-ignore format: an option a line
export const FLOW_OPTIONS: OptionTexts<FlowOptions> = {
  flowTimeout: { group: "Counting", value: "seconds", type: timeout, help: "a flow ends after this long without a frame" },
  tcpTimeout: { group: "Counting", value: "seconds", type: timeout, help: "the same for an open TCP connection" },
};
