// What other features are handed of the flow table.
import type { DataSource } from "../../engine/data-source.ts";
import type { Rows } from "../../engine/dataset/dataset.ts";
import type { Need } from "../../snmp/control/memory-budget.ts";
import type { Exchange } from "./exchange.ts";
import type { FlowRecord } from "./flow-record.ts";
import type { NameService } from "./name-service.ts";
import type { FlowCounter } from "./worker/flow-layout.ts";

/** It is called on the main thread, and what it is given is borrowed. */
export interface FlowReader {
  onRecord?(record: FlowRecord, source: DataSource): void;
  /** Workers send exchanges only while some reader of their source has this. */
  onExchange?(exchange: Exchange, source: DataSource): void;
  /** Whether records are to have MAC addresses. Such a reader must subscribe while its feature is created. */
  readonly wantsMacs?: boolean;
  /** How long a request is to be waited for, if that is more than 30 s. At most LONGEST_WAIT_US is granted. */
  readonly longestWaitUs?: number;
  /**
   * Asked after each record of a file or a pipe, which is held back until the promise settles. Give the same promise
   * until then. Other sources never wait: a reader that cannot keep up with them drops records, and counts them.
   */
  backpressure?(): Promise<unknown> | undefined;
  /** Hands over all that it holds. It is called when a source has ended, which waits for it, and when the probe stops. */
  drain?(): Promise<unknown>;
}

export const LONGEST_WAIT_US = 1800e6;

/** Keeps a source's flow table running. The table stops when no lease on it is left. */
export interface FlowLease {
  start(): Promise<void>;
  stop(): Promise<void>;
}

/** What the mirror does to TCP, by the latest segments and connections. */
export interface MirrorFaults {
  /** Many segments come twice. They are counted as duplicates, not as retransmissions. */
  readonly duplicatesFrames: boolean;
  /** Most connections show one direction only, so round trips and responses are missing. */
  readonly showsOneDirection: boolean;
}

export interface FlowStream {
  /** Of all sources, or only of one. Returns the function that ends it. It holds from the next barrier on. */
  subscribe(reader: FlowReader, source?: DataSource): () => void;
  /** Has records take the names that their own payloads do not show from this service. */
  useNames(names: NameService): void;
  /** For the `memory` of a control row that takes a lease. All rows of a source share these units. */
  unitsFor(ifIndex: number): Need["units"];
  /** For a row's `activate`. It has no effect before `start`. `rowKey` names the row in the memory budget. */
  lease(source: DataSource, rowKey: string): FlowLease;
  /** Settles once the readers have had exchanges for all octets so far. It visits every flow, so call it seldom. */
  settle(source: DataSource): Promise<void>;
  /** The flows in the source's table, each as the record that it would give now. Undefined while it has none. */
  openFlows(source: DataSource): Rows<FlowRecord> | undefined;
  /** Since the source's table was started. Undefined while it has none. */
  count(source: DataSource, counter: FlowCounter): bigint | undefined;
  mirrorFaults(source: DataSource): MirrorFaults;
}
