// What the threads say to each other, apart from the rings. None of it happens per frame.

import type { CountingRules } from "../capture/counting-rules.ts";
import type { Medium } from "../capture/link-types.ts";
import type { LiveSetup } from "../capture/live/live-setup.ts";
import type { SourceEvent, SourceSpec } from "../capture/source.ts";
import type { SharedRing } from "../memory/ring.ts";
import type { DirectoryPlan } from "./classifier.ts";
import type { SourceTotals } from "./data-source.ts";

/** The threads that count a source's records are its lanes: its aggregators from 0, and perhaps its capture worker. */
export const CAPTURE_LANE = -1;

/** In the place of a lane, for an analyser that needs the frames' bytes. */
export const EVERY_CAPTURE_WORKER = -2;

export interface AnalyserSpec {
  /** That of its kind. */
  readonly name: string;
  readonly lane: number;
  readonly config: unknown;
}

/** What all analysers of a source together need of its capture workers. */
export interface FrameNeeds {
  /** Without record analysers, only the totals go down the ring. */
  readonly records: boolean;
  readonly decodedRecords: boolean;
  readonly decodedFrames: boolean;
  readonly canShard: boolean;
}

/** What is to change at a barrier. It is posted before the barrier is sent down the ring. */
export interface BarrierChanges {
  readonly ifIndex: number;
  readonly barrier: number;
  /** Analysers to start or to configure anew, by an id that the main thread gives each. */
  readonly run: Map<number, AnalyserSpec>;
  readonly commands: [id: number, command: unknown][];
  readonly stop: number[];
  /** Undefined if it stays as it is. */
  directory: DirectoryPlan | undefined;
  needs: FrameNeeds;
}

export interface CaptureSetup {
  readonly spec: SourceSpec;
  readonly isPipe: boolean;
  readonly rules: CountingRules;
  /** Which of the source's capture workers it is, from 0. */
  readonly shard: number;
  readonly ring: SharedRing;
  readonly eventRing: SharedRing;
  readonly progress: SharedArrayBuffer;
  readonly heartbeat: SharedArrayBuffer;
  /** In shared memory, by Total: what the worker has tallied and found no room for in its ring. */
  readonly unsent: Float64Array;
  /** The origin of the data clock if it is the machine's, and undefined if it follows the files. */
  readonly clockOrigin: number | undefined;
  /** For a live source that reads AF_PACKET. */
  readonly live: LiveSetup | undefined;
  /** The current configuration: all barriers so far, combined. */
  readonly current: BarrierChanges;
}

export type CaptureCommand =
  | { readonly type: "start" | "resume" | "ping" }
  /** The worker closes its source, and ends. */
  | { readonly type: "close" }
  | { readonly type: "barrier"; readonly changes: BarrierChanges }
  | { readonly type: "deadline"; readonly time: number };

/** At "medium", a pipe has turned out to be a link of cells. It waits for "resume". */
export type CaptureEvent =
  | SourceEvent
  | { readonly type: "medium"; readonly medium: Medium }
  | { readonly type: "failed"; readonly message: string };

/** One source, as one of its aggregators sees it. */
export interface LaneSetup {
  readonly lane: number;
  /** One of each for every capture worker. */
  readonly rings: readonly SharedRing[];
  readonly totals: readonly SharedArrayBuffer[];
  /** The barriers that this lane has passed, combined. */
  readonly current: BarrierChanges;
}

export interface AggregatorSetup {
  readonly doorbell: SharedArrayBuffer;
  readonly heartbeat: SharedArrayBuffer;
  readonly isRestart: boolean;
  readonly sources: readonly LaneSetup[];
  /** Of the barriers that are under way. Those of later ones are posted. */
  readonly toCome: BarrierChanges[];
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
