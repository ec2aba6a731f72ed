// What the main thread and the capture worker of an ATM source share.
import type { RowShape, SharedTable } from "../../../memory/table-layout.ts";

export interface AtmSpec {
  /** Cells between networks have 12 bits of VPI. Those of a pseudowire always do. */
  readonly isNni: boolean;
  /** Circuits to reassemble beside the signalling ones, so that their AAL5 errors are counted. */
  readonly checkedCircuits: readonly number[];
  /** If the cells come inside Ethernet frames (RFC 4717). */
  readonly pseudowire?: {
    /** For direction 0, and for direction 1. */
    readonly labels: readonly number[];
    readonly hasControlWord: boolean;
  };
}

export interface AtmSetup extends AtmSpec {
  readonly circuits: SharedTable;
}

export const MAX_CIRCUITS = 65_536;

export enum CircuitCounter {
  /** Then that of direction 1. */
  Cells = 0,
  LowPriorityCells = 2,
  OamCells,
  ResourceCells,
  Aal5Errors,
  /** Not counts: one more than the ticks at which the last such cell came, or 0. */
  AisAt,
  RdiAt,
  Count,
}

/** The key is the circuit. */
export const CIRCUIT_SHAPE: RowShape = { keyWords: 1, counters: CircuitCounter.Count };

/** A CellCounts message is these, one after the other. An empty one says that all counts have been sent. */
export enum CountWord {
  Circuit,
  /** Of the first of these cells. */
  Ticks,
  /** Then those of direction 1. */
  Cells,
  Words = 4,
}

/** A Signalling message: an AAL5 payload from a signalling channel. The time is a double, on the data clock. */
export enum SignallingWord {
  Time = 0,
  Circuit = 2,
  Direction = 3,
  Size = 4,
  Data = 5,
}
