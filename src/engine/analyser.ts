// An analyser is what a feature runs in a worker. The main thread starts, configures and stops it, always between two
// frames. What it learns goes into shared memory, or to the main thread as events.

import type { Frame } from "../capture/frame.ts";
import type { FrameRun } from "../capture/frame-run.ts";
import type { Medium } from "../capture/link-types.ts";
import type { Feed } from "../capture/replay/feed.ts";
import type { RingConsumer } from "../memory/ring.ts";
import type { Classifier } from "./classifier.ts";

/** What is wrong with a frame, in the bits that filters and capture buffers use. */
export enum FrameStatus {
  Long = 1,
  Short = 2,
  Damaged = 4,
}

/** Configurations and commands are plain data, so that they can be posted. */
interface Configurable<Config, Command> {
  /** Replaces the configuration that it was created with. A restarted worker is given the latest one. */
  configure?(config: Config): void;
  /** A command takes effect once, and is not replayed to a restarted worker. */
  onCommand?(command: Command): void;
}

/** It runs in one thread, whichever has least to do, and so can be the one writer of a table. */
export interface RecordAnalyser<Config, Command = never> extends Configurable<Config, Command> {
  /** Counts the records from `start` to `end`: up to BATCH_RECORDS, `step` words apart. It must not allocate. */
  onRecords(start: number, end: number, step: number): void;
}

/** What runs in a capture worker, where the frames' bytes are. */
interface InCaptureWorker<Config, Command> extends Configurable<Config, Command> {
  /** The data clock has advanced. It is called between bursts of frames, and each second on a silent port or pipe. */
  onTick?(ticks: number): void;
  /**
   * The worker is about to hand over what it has counted. Before a barrier, a deadline or the end of the source, the
   * analyser must send all events that it holds back. Otherwise it may.
   */
  flush?(isBarrier: boolean): void;
  /** It will get no more frames: its source has ended, or it is being stopped. A source may end first and stop it later. */
  onEnd?(): void;
}

/**
 * Which frames an analyser wants: those whose EtherType beneath up to two VLAN tags is listed, and those with one of
 * the FrameFlags. A frame that nobody selects costs one lookup, however many analysers there are.
 */
export type FrameSelector = "all" | "none" | { readonly etherTypes: readonly number[]; readonly frameFlags?: number };

/** Each capture worker of the source runs one. */
export interface FrameAnalyser<Config, Command = never> extends InCaptureWorker<Config, Command> {
  /** Read after each configuration. */
  readonly selector: FrameSelector;
  /** `length` is as counted, with the FCS. `status` is a FrameStatus, and `flags` are RecordFlags. It must not allocate. */
  onFrame(frame: Frame, length: number, status: number, flags: number): void;
  /** A chance to prefetch the rows of a file's next frames, so that their cache misses overlap. It must change nothing. */
  prefetch?(run: FrameRun): void;
  /** On a link of cells it is called in place of `onFrame`, with whatever carries them. Nothing is decoded. */
  onCells?(frame: Frame): void;
}

/** On a link of cells, it takes the place of all Ethernet counting, and tallies the source's totals itself. */
export interface CellAnalyser<Config, Command = never> extends InCaptureWorker<Config, Command> {
  onFrame(frame: Frame, ticks: number): void;
}

/** An analyser's way to the main thread. Events arrive in order, and before any later barrier is passed. */
export interface EventQueue {
  /** An event is written in place, at the offset that `reserve` gave, in words. That offset is even. */
  readonly words: Int32Array;
  readonly doubles: Float64Array;
  readonly isEmpty: boolean;
  /** Whether this is a live source whose queue is half full. An analyser with many events then holds back or drops its own. */
  readonly isCongested: boolean;
  /** A file waits for room. A live source gets NO_ROOM instead, and the loss is counted. */
  reserve(words: number): number;
  /** For an event that must not be lost. */
  waitForRoom(words: number): number;
  /** `type` is the analyser's own number for the event, below EVENT_TYPES. */
  commit(type: number, words: number): void;
  /** Has the main thread read the queue now, and not at its next turn. */
  wake(): void;
}

export const EVENT_TYPES = 8;

interface WorkerContext {
  readonly events: EventQueue;
  /** When a frame that is being counted arrived: milliseconds on the data clock. */
  timeOf(frame: Frame): number;
}

export interface FrameContext extends WorkerContext {
  /** Which of the source's capture workers this is, from 0. Both directions of a conversation go to the same one. */
  readonly shard: number;
  /** Holds the present frame's layers and protocols, if the analyser's kind `decodes`. */
  readonly classifier: Classifier;
  /** Changes whenever frames are lost. */
  readonly losses: number;
  /** An analyser that makes its source wait calls it every second or sooner, or the worker is taken to hang. */
  heartbeat(): void;
}

export interface CellContext extends WorkerContext {
  /** What to add to the source's totals, by Total. */
  readonly tally: Float64Array;
  /** A frame with one of these FrameFlags ends in its FCS. */
  readonly fcs: { readonly flags: number };
  /** Whether the source is a file whose timestamps drive the data clock. */
  readonly drivesClock: boolean;
}

/** How a feature declares an analyser. It must also be exported from the workers' list of features. */
export type AnalyserKind<Config = unknown, Command = never> = {
  readonly name: string;
  /** The time for an average frame, roughly in nanoseconds. `npm run bench -- stages` measures it. */
  readonly cost: number;
  /** Whether it needs frames decoded. A frame is decoded once, whoever needs it, and not at all if nobody does. */
  decodes?(config: Config): boolean;
  /** If this is false, one capture worker gets all frames of the source. It is true by default. */
  canShard?(config: Config): boolean;
} & (
  | { readonly input: "records"; create(config: Config, records: Int32Array): RecordAnalyser<Config, Command> }
  | { readonly input: "frames"; create(config: Config, context: FrameContext): FrameAnalyser<Config, Command> }
  | { readonly input: "cells"; create(config: Config, context: CellContext): CellAnalyser<Config, Command> }
);

/**
 * The main thread's end of an analyser on one source. Each call takes effect between two frames, after all that have
 * arrived, and settles once it has.
 */
export interface AnalyserHandle<Config, Command = never> {
  /** Starts the analyser, or gives it a new configuration if it runs. */
  run(config: Config): Promise<void>;
  send(command: Command): Promise<void>;
  stop(): Promise<void>;
}

/**
 * The message is borrowed. A listener applies backpressure by returning a promise: until that settles, the source's
 * events are left in their queue, and a file is neither read past its next deadline nor reported as ended.
 */
// biome-ignore lint/suspicious/noConfusingVoidType: most listeners return nothing
export type AnalyserListener = (type: number, message: RingConsumer) => Promise<unknown> | void;

/** The frames of `rmon-probe demo`. */
export interface BuiltInTraffic {
  readonly name: "demo";
  open(medium: Medium): Feed;
}

/** Where a worker gets the features' code. */
export interface FeatureCode {
  analyser(name: string): AnalyserKind<unknown, unknown>;
  demo(): BuiltInTraffic;
}
