// What the main thread tells the flow analyser.
import type { SharedFlows } from "./flow-layout.ts";

export interface FlowConfig {
  /** One for each capture worker. */
  readonly shards: readonly SharedFlows[];
  /** The row limit of each shard. */
  readonly limit: number;
  readonly idleSeconds: number;
  readonly tcpIdleSeconds: number;
  /** Whether a long flow gets a record every 60 s, and not only at its end. */
  readonly hasActiveRecords: boolean;
  /** How often each open flow is visited. */
  readonly visitTicks: number;
  /** Whether the frames' timestamps move the flow clock. A file or a pipe may be read much faster than it was captured. */
  readonly followsTimestamps: boolean;
  /** Whether the flow clock goes on while no frames come. */
  readonly followsDataClock: boolean;
  /** Whether server names are read from payloads. */
  readonly readsNames: boolean;
  /** These two may change while it runs. */
  readonly wantsExchanges: boolean;
  /** How long a request is waited for. At least RESPONSE_TIMEOUT_US. */
  readonly longestWaitUs: number;
}

export type FlowCommand =
  /** Sends the octets that no exchange event has had yet. */
  | "settle"
  /** From now on, even a live port waits for room for its records. */
  | "keepAll";
