// What the threads say to each other, apart from the rings. None of it happens per frame.
import type { AtmSetup } from "../capture/atm/atm-spec.ts";
import type { Wakeups } from "../capture/live/wakeups.ts";
import type { CountingRules } from "../capture/recorder.ts";
import type { SourceEvent, SourceSpec } from "../capture/source.ts";
import type { SharedRing } from "../memory/ring.ts";
import type { TableOrder } from "../modules/collector.ts";
import type { CollectorSpec } from "../modules/collectors.ts";
import type { SourceTotals } from "../modules/data-source.ts";
import type { TapPlans } from "../modules/taps.ts";

export interface CaptureSetup {
  readonly spec: SourceSpec;
  readonly isPipe: boolean;
  readonly rules: CountingRules;
  /** Undefined if the source cannot be an ATM link. */
  readonly atm: AtmSetup | undefined;
  readonly ring: SharedRing;
  readonly sideRing: SharedRing;
  readonly progress: SharedArrayBuffer;
  /** The origin of the data clock if it is the machine's, and undefined if it follows the files. */
  readonly clockOrigin: number | undefined;
  /** For a live source that reads AF_PACKET. */
  readonly wakeups: Wakeups | undefined;
}

export type CaptureCommand =
  | { readonly type: "start" }
  | { readonly type: "resume" }
  /** The worker closes its source, and ends. */
  | { readonly type: "close" }
  | { readonly type: "barrier"; readonly orders: BarrierOrders; readonly taps: Partial<TapPlans> }
  | { readonly type: "horizon"; readonly time: number };

/** At "atm", a pipe has turned out to be an ATM link. It waits for "resume". */
export type CaptureEvent =
  SourceEvent | { readonly type: "atm" } | { readonly type: "failed"; readonly message: string };

export interface AggregatorSetup {
  readonly doorbell: SharedArrayBuffer;
  readonly sources: readonly {
    readonly ifIndex: number;
    readonly ring: SharedRing;
    readonly totals: SharedArrayBuffer;
  }[];
}

/** What is to change at a barrier. It is posted before the barrier is sent down the ring. */
export interface BarrierOrders {
  readonly ifIndex: number;
  readonly barrier: number;
  /** By a number that the main thread gives each collector. */
  readonly attach: Map<number, CollectorSpec>;
  readonly tell: [collector: number, order: TableOrder][];
  readonly detach: number[];
}

/** Each means that all frames before it have been counted. */
export type AggregatorEvent = { readonly ifIndex: number } & (
  | { readonly type: "barrier"; readonly barrier: number; readonly totals: SourceTotals }
  | { readonly type: "paused" | "ended"; readonly time: number }
);
