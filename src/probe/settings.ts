import type { FcsMode } from "../capture/fcs.ts";
import type { SourceSpec } from "../capture/source.ts";
import type { CollectionName } from "../modules/modules.ts";
import type { Community } from "../snmp/agent/communities.ts";
import type { Endpoint } from "../snmp/agent/endpoint.ts";

/** Everything that says how a probe runs. */
export interface Settings {
  /** They get ifIndex 1, 2, ... in this order. */
  readonly sources: readonly SourceSpec[];
  readonly fcs: FcsMode;
  readonly strictLengths: boolean;
  /** A tcpdump expression. */
  readonly filter?: string;
  readonly collect: readonly CollectionName[];
  readonly maxRows: number;
  readonly maxControlRows: number;
  readonly reclaimAfterSeconds: number;
  readonly listen: readonly Endpoint[];
  readonly communities: readonly Community[];
  readonly maxBulkSize: number;
}

export const DEFAULTS = {
  maxRows: 1_048_576,
  maxControlRows: 256,
  reclaimAfterSeconds: 600,
  /** Fits an Ethernet frame with its IPv4 and UDP headers. */
  maxBulkSize: 1472,
  bufferMegabytes: 32,
  listen: { address: "127.0.0.1", port: 1161 },
} as const;
