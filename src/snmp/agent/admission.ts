// The interface between the agent and its two security models, community-based and user-based.
import type { Policy, Principal } from "../access/policy.ts";
import type { Engine } from "../usm/engine.ts";
import type { RequestPdu, ResponsePdu } from "../wire/pdu.ts";
import type { AgentStatistics } from "./statistics.ts";

export interface Arrival {
  readonly datagram: Uint8Array;
  /** Its address and port. */
  readonly sender: string;
  reply(datagram: Uint8Array): void;
}

/** A request whose sender has been recognised. */
export interface Admitted {
  readonly pdu: RequestPdu;
  readonly principal: Principal;
  /** The sender, for the log. */
  readonly who: string;
  readonly isV1: boolean;
  /** The largest reply that the sender takes, and the most of it that is not the PDU. */
  readonly maxSize: number;
  readonly overhead: number;
  wrap(response: ResponsePdu): Uint8Array;
}

export interface SecurityContext {
  readonly policy: Policy;
  readonly engine: Engine;
  readonly statistics: AgentStatistics;
  /** `reason` holds no secret, nor anything that could be a mistyped one. */
  onAuthenticationFailure(sender: string, reason: string): void;
}
