// Picks the frames to record, and copies them for the thread that writes the files.
import { type Frame, FrameFlag, LinkType, NO_TIME } from "../../../capture/frame.ts";
import { FrameFilter, type HiddenTags } from "../../../capture/frame-filter.ts";
import { Cell } from "../../../codec/atm/cell.ts";
import type { AnalyserKind, FrameAnalyser, FrameContext } from "../../../engine/analyser.ts";
import { ArrivedFrame } from "./arrived-frame.ts";
import { type BatchConfig, BatchWriter } from "./batch-writer.ts";
import { FlowCutoff } from "./flow-cutoff.ts";
import { Fcs, type SharedStream, StreamCell } from "./stream-layout.ts";

/** How long a frame may wait for its batch to fill, while the source has others coming. */
const MAX_WAIT_MS = 100;

export interface RecordingConfig extends BatchConfig {
  /** One for each capture worker. */
  readonly streams: readonly SharedStream[];
  readonly filter?: { readonly program: ArrayBuffer; readonly hides: HiddenTags };
  /** The octets to keep of each flow, or 0 for all. */
  readonly cutoff: number;
  readonly seed: number;
}

class Recorder implements FrameAnalyser<RecordingConfig> {
  readonly selector = "all";
  private readonly batches: BatchWriter;
  private readonly cells: Float64Array;
  private readonly filter: FrameFilter | undefined;
  private readonly cutoff: FlowCutoff | undefined;
  private readonly arrived = new ArrivedFrame();
  private timer: NodeJS.Timeout | undefined;
  private sentAt = 0;

  constructor(
    config: RecordingConfig,
    private readonly context: FrameContext,
  ) {
    const { filter, cutoff, seed } = config;
    const stream = config.streams[context.shard];
    this.batches = new BatchWriter(stream, config, context.heartbeat);
    this.cells = stream.cells;
    this.filter = filter && new FrameFilter(filter.program, filter.hides);
    this.cutoff = cutoff > 0 ? new FlowCutoff(cutoff, seed, context.classifier.layers) : undefined;
  }

  onFrame(frame: Frame, length: number): void {
    const { filter, cutoff } = this;
    const time = this.timeOf(frame);
    if (
      (filter !== undefined && !filter.accepts(frame)) ||
      (cutoff !== undefined && !cutoff.keeps(frame, (time / 1e6) | 0))
    ) {
      this.cells[StreamCell.Skipped]++;
    } else if (frame.flags & FrameFlag.MadeUpHeader) {
      const own = this.arrived.withOwnHeader(frame);
      this.batches.add(own, own.linkType, time);
    } else {
      // A frame without its FCS is counted as longer than it is.
      this.batches.add(frame, LinkType.Ethernet | (length === frame.length ? Fcs.Present : Fcs.Absent), time);
    }
  }

  onCells(frame: Frame): void {
    const { batches, arrived } = this;
    const { linkType, start, captured } = frame;
    const time = this.timeOf(frame);
    if (linkType === LinkType.WireCells) {
      for (let at = start; at + Cell.WireSize <= start + captured; at += Cell.WireSize) {
        batches.add(arrived.wireCellAsErf(frame, at, time), LinkType.Erf, time);
      }
    } else if (linkType > LinkType.ErfTypes) batches.add(arrived.asErf(frame, time), LinkType.Erf, time);
    else batches.add(frame, linkType, time);
  }

  flush(isBarrier: boolean): void {
    if (isBarrier || performance.now() - this.sentAt >= MAX_WAIT_MS) this.send();
    else if (this.batches.isOpen) this.timer ??= setTimeout(() => this.send(), MAX_WAIT_MS).unref();
  }

  onEnd(): void {
    clearTimeout(this.timer);
    this.batches.finish();
  }

  private send(): void {
    clearTimeout(this.timer);
    this.timer = undefined;
    this.sentAt = performance.now();
    this.batches.send();
  }

  /** In whole microseconds. A frame without a timestamp gets the data clock's time. */
  private timeOf(frame: Frame): number {
    const own = frame.ownTime;
    if (own === NO_TIME) return Math.floor(this.cells[StreamCell.Origin] + 1000 * this.context.timeOf(frame));
    if (!this.batches.isOpen) this.noteOrigin(frame);
    return Math.min(Math.max(Math.floor(own), 0), Number.MAX_SAFE_INTEGER);
  }

  /** A timestamp that its reader has taken for a stray one says nothing of the clock. */
  private noteOrigin(frame: Frame): void {
    if (frame.time !== NO_TIME) this.cells[StreamCell.Origin] = frame.ownTime - 1000 * this.context.timeOf(frame);
  }
}

export const recordingAnalyser: AnalyserKind<RecordingConfig> = {
  name: "recording",
  input: "frames",
  cost: 40,
  decodes: ({ cutoff }) => cutoff > 0,
  create: (config, context) => new Recorder(config, context),
};
