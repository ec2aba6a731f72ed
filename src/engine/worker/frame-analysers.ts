import type { Frame } from "../../capture/frame.ts";
import type { FrameRun } from "../../capture/frame-run.ts";
import { Ethernet, isVlanTag, VLAN_TAGS } from "../../codec/ethernet.ts";
import type { CellAnalyser, CellContext, FeatureCode, FrameAnalyser, FrameContext } from "../analyser.ts";
import type { Classifier } from "../classifier.ts";
import { type BarrierChanges, EVERY_CAPTURE_WORKER } from "../messages.ts";
import { applyChanges } from "./apply-changes.ts";
import { EventWriter } from "./event-writer.ts";
import type { RecordWriter } from "./record-writer.ts";

type AnyFrameAnalyser = FrameAnalyser<unknown, unknown>;
type Running = AnyFrameAnalyser | CellAnalyser<unknown, unknown>;

/** What a capture worker offers its analysers, apart from their event queues. */
export interface AnalyserSurroundings
  extends Pick<FrameContext, "shard" | "timeOf" | "heartbeat">,
    Pick<CellContext, "drivesClock"> {
  readonly code: FeatureCode;
}

const ETHER_TYPES = 1 << 16;
const NO_TYPE = 0;

/** Beneath up to two VLAN tags. */
function etherTypeOf({ bytes, start, captured }: Frame): number {
  const last = start + Math.min(captured - 2, Ethernet.Type + 2 * Ethernet.TagSize);
  for (let at = start + Ethernet.Type; at <= last; at += Ethernet.TagSize) {
    const type = bytes.getUint16(at);
    if (!isVlanTag(type)) return type;
  }
  return NO_TYPE;
}

function selects({ selector }: AnyFrameAnalyser, etherType: number, frameFlags: number): boolean {
  if (typeof selector === "string") return false;
  return selector.etherTypes.includes(etherType) || (frameFlags & (selector.frameFlags ?? 0)) !== 0;
}

/** The analysers of one capture worker that need the frames' bytes. */
export class FrameAnalysers {
  /** Takes all frames, if the source is a link of cells. */
  cells: CellAnalyser<unknown, unknown> | undefined = undefined;
  private readonly byId = new Map<number, Running>();
  private running: readonly Running[] = [];
  private ticking: readonly Running[] = [];
  private ofAllFrames: readonly AnyFrameAnalyser[] = [];
  private prefetching: readonly AnyFrameAnalyser[] = [];
  private ofCells: readonly AnyFrameAnalyser[] = [];
  private selective: readonly AnyFrameAnalyser[] = [];
  /** What all selective analysers together want: 1 for each EtherType and for the VLAN tags that may hide it, and FrameFlags. */
  private readonly wantedTypes = new Uint8Array(ETHER_TYPES);
  private wantedFlags = 0;

  constructor(
    private readonly output: RecordWriter,
    private readonly classifier: Classifier,
    private readonly fcs: CellContext["fcs"],
    private readonly surroundings: AnalyserSurroundings,
  ) {}

  apply(changes: BarrierChanges): void {
    applyChanges(this.byId, changes, ({ name, lane, config }, id) =>
      lane === EVERY_CAPTURE_WORKER ? this.create(name, config, id) : undefined,
    );
    this.running = [...this.byId.values()];
    this.ticking = this.running.filter((each) => each.onTick);
    this.cells = this.running.find((each): each is CellAnalyser<unknown, unknown> => !("selector" in each));
    const selecting = this.running.filter((each) => "selector" in each);
    this.ofAllFrames = selecting.filter(({ selector }) => selector === "all");
    this.prefetching = selecting.filter((each) => each.prefetch);
    this.ofCells = selecting.filter((each) => each.onCells);
    this.selective = selecting.filter(({ selector }) => typeof selector !== "string");
    this.wantedTypes.fill(0);
    this.wantedFlags = 0;
    for (const { selector } of this.selective) {
      if (typeof selector === "string") continue;
      for (const type of [...selector.etherTypes, ...VLAN_TAGS]) this.wantedTypes[type] = 1;
      this.wantedFlags |= selector.frameFlags ?? 0;
    }
  }

  onFrame(frame: Frame, length: number, status: number, flags: number): void {
    const { ofAllFrames } = this;
    for (let i = 0; i < ofAllFrames.length; i++) ofAllFrames[i].onFrame(frame, length, status, flags);
    const outerType =
      frame.captured < Ethernet.HeaderSize ? NO_TYPE : frame.bytes.getUint16(frame.start + Ethernet.Type);
    if (this.wantedTypes[outerType] | (frame.flags & this.wantedFlags)) this.select(frame, length, status, flags);
  }

  prefetch(run: FrameRun): void {
    const { prefetching } = this;
    for (let i = 0; i < prefetching.length; i++) prefetching[i].prefetch?.(run);
  }

  onCells(frame: Frame, ticks: number): void {
    const { ofCells } = this;
    for (let i = 0; i < ofCells.length; i++) ofCells[i].onCells?.(frame);
    this.cells?.onFrame(frame, ticks);
  }

  onTick(ticks: number): void {
    const { ticking } = this;
    for (let i = 0; i < ticking.length; i++) ticking[i].onTick?.(ticks);
  }

  flush(isBarrier: boolean): void {
    const { running } = this;
    for (let i = 0; i < running.length; i++) running[i].flush?.(isBarrier);
  }

  onEnd(): void {
    for (const each of this.running) each.onEnd?.();
  }

  private select(frame: Frame, length: number, status: number, flags: number): void {
    const { selective } = this;
    const type = etherTypeOf(frame);
    if (!(this.wantedTypes[type] | (frame.flags & this.wantedFlags))) return;
    for (let i = 0; i < selective.length; i++) {
      if (selects(selective[i], type, frame.flags)) selective[i].onFrame(frame, length, status, flags);
    }
  }

  private create(name: string, config: unknown, id: number): Running | undefined {
    const { output, classifier, fcs } = this;
    const { code, shard, timeOf, heartbeat, drivesClock } = this.surroundings;
    const kind = code.analyser(name);
    const events = new EventWriter(output, id);
    if (kind.input === "cells") return kind.create(config, { events, timeOf, tally: output.tally, fcs, drivesClock });
    if (kind.input === "records") return undefined;
    return kind.create(config, {
      events,
      timeOf,
      heartbeat,
      shard,
      classifier,
      get losses() {
        return output.losses;
      },
    });
  }
}
