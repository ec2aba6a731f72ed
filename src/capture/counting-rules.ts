import type { TunnelPorts } from "./decapsulator.ts";
import type { FcsMode } from "./fcs.ts";
import type { HiddenTags } from "./frame-filter.ts";
import type { SurveyRules } from "./traffic-survey.ts";

export interface CountingRules {
  readonly fcs: FcsMode;
  readonly strictLengths: boolean;
  /** BPF instructions. */
  readonly filter?: ArrayBuffer;
  readonly hiddenFromFilter?: HiddenTags;
  /** Whether a frame's length is taken from its IP header, if that says more. */
  readonly sliced?: boolean;
  readonly survey?: SurveyRules;
  /** Given if the frames to count are those inside remote mirrors. */
  readonly tunnels?: TunnelPorts;
}
