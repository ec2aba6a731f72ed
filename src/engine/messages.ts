// What the threads say to each other, apart from the rings. None of it happens per frame.

import type { LiveSetup } from "../capture/live/live-setup.ts";
import type { SourceEvent, SourceSpec } from "../capture/source.ts";
import type { CollectorSpec } from "../features/analysers.ts";
import type { AtmSetup } from "../features/atm/worker/atm-spec.ts";
import type { TapPlans } from "../features/taps.ts";
import type { SharedRing } from "../memory/ring.ts";
import type { TableOrder } from "./collector.ts";
import type { SourceTotals } from "./data-source.ts";
import type { CountingRules } from "./worker/frame-loop.ts";

/** The threads that count a source's records are its lanes: its aggregators from 0, and perhaps its capture worker. */
export const CAPTURE_LANE = -1;

/** What is to change at a barrier. It is posted before the barrier is sent down the ring. */
export interface BarrierOrders {
  readonly ifIndex: number;
  readonly barrier: number;
  /** By a number that the main thread gives each collector. */
  readonly attach: Map<number, { readonly spec: CollectorSpec; readonly lane: number }>;
  readonly tell: [collector: number, order: TableOrder][];
  readonly detach: number[];
  readonly taps: Partial<TapPlans>;
}

export interface CaptureSetup {
  readonly spec: SourceSpec;
  readonly isPipe: boolean;
  readonly rules: CountingRules;
  /** Undefined if the source cannot be an ATM link. */
  readonly atm: AtmSetup | undefined;
  readonly ring: SharedRing;
  readonly sideRing: SharedRing;
  readonly progress: SharedArrayBuffer;
  readonly heartbeat: SharedArrayBuffer;
  /** In shared memory, by Total: what the worker has tallied and found no room for in its ring. */
  readonly unsent: Float64Array;
  /** The origin of the data clock if it is the machine's, and undefined if it follows the files. */
  readonly clockOrigin: number | undefined;
  /** For a live source that reads AF_PACKET. */
  readonly live: LiveSetup | undefined;
  /** What all barriers so far come to. */
  readonly standing: BarrierOrders;
}

export type CaptureCommand =
  | { readonly type: "start" | "resume" | "ping" }
  /** The worker closes its source, and ends. */
  | { readonly type: "close" }
  | { readonly type: "barrier"; readonly orders: BarrierOrders }
  | { readonly type: "horizon"; readonly time: number };

/** At "atm", a pipe has turned out to be an ATM link. It waits for "resume". */
export type CaptureEvent =
  SourceEvent | { readonly type: "atm" } | { readonly type: "failed"; readonly message: string };

/** One source, as one of its aggregators sees it. */
export interface LaneSetup {
  readonly lane: number;
  /** One of each for every capture worker. */
  readonly rings: readonly SharedRing[];
  readonly totals: readonly SharedArrayBuffer[];
  /** What the barriers that this lane has passed come to. */
  readonly standing: BarrierOrders;
}

export interface AggregatorSetup {
  readonly doorbell: SharedArrayBuffer;
  readonly heartbeat: SharedArrayBuffer;
  readonly isRestart: boolean;
  readonly sources: readonly LaneSetup[];
  /** Of the barriers that are under way. Those of later ones are posted. */
  readonly toCome: BarrierOrders[];
}

/** Each means that the lane has counted all frames before it. */
export type Mark =
  | { readonly type: "barrier"; readonly barrier: number; readonly totals: SourceTotals }
  | { readonly type: "paused" | "ended"; readonly time: number };

/** At "restarted", so many frames are in the totals, and may be missing from some tables. */
export type AggregatorEvent = { readonly ifIndex: number; readonly lane: number } & (
  | Mark
  | { readonly type: "restarted"; readonly frames: number }
);
