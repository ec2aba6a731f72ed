// What the main thread and the capture worker of an ATM source share.

import type { Pseudowire } from "../../../capture/source.ts";
import type { RowShape, SharedTable } from "../../../memory/table-layout.ts";
import type { Inspection } from "../../ppp/worker/ppp-spec.ts";

/** The cell analyser's configuration. Only `plans` and `inspection` change while it runs. */
export interface CellConfig {
  /** Cells between networks have 12 bits of VPI. Those of a pseudowire always do. */
  readonly isNni: boolean;
  /** Circuits to reassemble beside the signalling ones, so that their AAL5 errors are counted. */
  readonly checkedCircuits: readonly number[];
  readonly pseudowire?: Pseudowire;
  readonly circuits: SharedTable;
  readonly plans: readonly CircuitPlan[];
  readonly inspection?: Inspection;
}

/** The events that the cell analyser sends, beside those of PppEvent. */
export enum CellEvent {
  Counts = 2,
  Signalling,
  Circuit,
}

export const MAX_CIRCUITS = 65_536;

export enum CircuitCounter {
  /** Cells in direction 0. The next counter is for direction 1. */
  Cells = 0,
  LowPriorityCells = 2,
  OamCells,
  ResourceCells,
  Aal5Errors,
  /** These two are timestamps, not counts: one more than the ticks at which the last such cell came, or 0. */
  AisAt,
  RdiAt,
  Count,
}

/** The key is the circuit. */
export const CIRCUIT_SHAPE: RowShape = { keyWords: 1, counters: CircuitCounter.Count };

/** One entry of a Counts event. An event without entries says that all counts have been sent. */
export enum CountWord {
  Circuit,
  /** The time of the first of these cells. */
  Ticks,
  /** Cells in direction 0. The next word is for direction 1. */
  Cells,
  Words = 4,
}

/** The event Signalling: an AAL5 payload from a signalling channel. The time is a double, on the data clock. */
export enum SignallingWord {
  Time = 0,
  Circuit = 2,
  Direction = 3,
  Size = 4,
  Data = 5,
}

/** A cell rate, in the terms of the generic cell rate algorithm (I.371). Both are in microseconds. */
export interface CellContract {
  readonly interval: number;
  readonly tolerance: number;
}

/** A provisioned circuit. */
export interface CircuitPlan {
  readonly circuit: number;
  /** What a PDU without an LLC header holds, if that is known. */
  readonly multiplexed?: "ppp" | "ip";
  /** Each is checked in both directions: only the main thread knows which is the concentrator's. */
  readonly contracts: readonly CellContract[];
}

/** The event Circuit, in doubles. */
export enum EventField {
  Circuit,
  Direction,
  Time,
  /** A CircuitEvent, and for one about a rate, the index of its contract in the plan. */
  What,
  Contract,
  /** 1 once the source has shown cells in both directions. */
  IsTwoWay,
  Doubles,
}

export enum CircuitEvent {
  /** OAM loopback cells, from end to end and of a segment. */
  LoopbackRequest,
  LoopbackReply,
  SegmentRequest,
  SegmentReply,
  InarpRequest,
  InarpReply,
  /** User cells have come at about a contract's rate, for the first time. */
  RateReached,
  RateExceeded,
}
