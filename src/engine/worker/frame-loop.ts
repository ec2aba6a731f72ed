import type { CountingRules } from "../../capture/counting-rules.ts";
import { Decapsulator } from "../../capture/decapsulator.ts";
import { FcsPolicy } from "../../capture/fcs.ts";
import { type Frame, FrameFlag, LinkType } from "../../capture/frame.ts";
import { FrameFilter } from "../../capture/frame-filter.ts";
import type { FrameRun } from "../../capture/frame-run.ts";
import type { FrameSink } from "../../capture/frame-sink.ts";
import { SliceGauge } from "../../capture/slices.ts";
import { Total } from "../../capture/totals.ts";
import type { TrafficSurvey } from "../../capture/traffic-survey.ts";
import { Ethernet, endsInValidFcs, longestNormalLength } from "../../codec/ethernet.ts";
import { NO_ROOM } from "../../memory/ring.ts";
import { FrameStatus } from "../analyser.ts";
import { Classifier } from "../classifier.ts";
import { type BarrierChanges, CAPTURE_LANE } from "../messages.ts";
import { RecordFlag, RecordWord } from "../records.ts";
import { writeDecoded } from "./decoded-record.ts";
import { type AnalyserSurroundings, FrameAnalysers } from "./frame-analysers.ts";
import { RecordAnalysers } from "./record-analysers.ts";
import type { BatchObserver, RecordWriter } from "./record-writer.ts";

/** Applies the rules of docs/counting.md to each frame: tallies it, shows it to analysers, and writes its record. */
export class FrameLoop implements FrameSink, BatchObserver {
  readonly fcs: FcsPolicy;
  survey: TrafficSurvey | undefined = undefined;
  /** Whether the survey is judged at each hand-over, and not only at the end. */
  judgesAsItGoes = false;
  private readonly classifier = new Classifier();
  private readonly frameAnalysers: FrameAnalysers;
  private readonly recordAnalysers: RecordAnalysers;
  private writesRecords = false;
  private decodesRecords = false;
  private decodesFrames = false;
  private ticks = 0;
  private readonly decapsulator: Decapsulator | undefined;
  private readonly filter: FrameFilter | undefined;
  private readonly sliceGauge: SliceGauge | undefined;
  private readonly strictLengths: boolean;
  private readonly tally: Float64Array;

  constructor(
    readonly output: RecordWriter,
    rules: CountingRules,
    surroundings: AnalyserSurroundings,
  ) {
    this.decapsulator = rules.tunnels && new Decapsulator(rules.tunnels);
    this.fcs = new FcsPolicy(rules.fcs, this.decapsulator);
    this.filter = rules.filter && new FrameFilter(rules.filter, rules.hiddenFromFilter);
    this.sliceGauge = rules.sliced ? new SliceGauge() : undefined;
    this.strictLengths = rules.strictLengths;
    this.tally = output.tally;
    this.frameAnalysers = new FrameAnalysers(output, this.classifier, this.fcs, surroundings);
    this.recordAnalysers = new RecordAnalysers(CAPTURE_LANE, output.words, surroundings.code);
    output.observer = this;
  }

  get countsCells(): boolean {
    return this.frameAnalysers.cells !== undefined;
  }

  prefetch(run: FrameRun): void {
    this.frameAnalysers.prefetch(run);
  }

  /** The changes hold from the next frame on. */
  apply(changes: BarrierChanges): void {
    const { directory, needs } = changes;
    this.output.setDecoded(needs.decodedRecords);
    if (directory) this.classifier.setDirectory(directory);
    this.writesRecords = needs.records;
    this.decodesRecords = needs.decodedRecords;
    this.decodesFrames = needs.decodedFrames;
    this.recordAnalysers.apply(changes);
    this.frameAnalysers.apply(changes);
  }

  /** Call it once a barrier is answered. */
  releaseTables(): void {
    this.recordAnalysers.releaseTables();
  }

  onRecords(start: number, end: number, step: number): void {
    this.recordAnalysers.onRecords(start, end, step);
  }

  flush(isBarrier: boolean): void {
    this.frameAnalysers.flush(isBarrier);
    if (this.judgesAsItGoes) this.survey?.judgeSoFar();
  }

  /** The source has no more frames. */
  end(): void {
    this.frameAnalysers.onEnd();
  }

  tick(ticks: number): void {
    if (((ticks - this.ticks) | 0) <= 0) return;
    this.ticks = ticks;
    this.frameAnalysers.onTick(ticks);
  }

  unwrap(arrived: Frame): Frame | undefined {
    return this.decapsulator === undefined ? arrived : this.decapsulator.unwrap(arrived);
  }

  record(arrived: Frame, ticks: number): void {
    const { cells } = this.frameAnalysers;
    if (cells !== undefined && arrived.linkType !== LinkType.Ethernet) {
      this.frameAnalysers.onCells(arrived, ticks);
      return;
    }
    const frame = this.unwrap(arrived);
    if (frame === undefined) {
      this.tally[Total.NotMirrored]++;
      return;
    }
    const { bytes, start, captured } = frame;
    const hasFcs = (frame.flags & this.fcs.flags) !== 0;
    const { sliceGauge, survey } = this;
    if (sliceGauge !== undefined) frame.length = sliceGauge.wholeLength(frame, hasFcs);
    if (survey !== undefined && --survey.countdown === 0) survey.sample(frame, hasFcs);
    if (this.filter !== undefined && !this.filter.accepts(frame)) {
      this.tally[Total.Filtered]++;
      return;
    }
    if (cells !== undefined) {
      this.frameAnalysers.onCells(frame, ticks);
      return;
    }
    const { writesRecords } = this;
    const at = writesRecords ? this.output.claim() : 0;
    if (at === NO_ROOM) return;

    let length = frame.length;
    let isDamaged = (frame.flags & FrameFlag.Damaged) !== 0;
    if (hasFcs) isDamaged ||= captured === length && !endsInValidFcs(bytes, start, length);
    else length = Math.max(length + Ethernet.FcsSize, Ethernet.MinLength);

    const status = this.tallyLength(frame, length, isDamaged);
    const isGood = status === 0 || (status === FrameStatus.Long && !this.strictLengths);
    let flags = isGood ? RecordFlag.Good | this.tallyDestination(frame) : this.tallyBadFrame(frame);
    const isDecoded = this.decodesRecords && isGood;
    if (isDecoded || this.decodesFrames) this.classifier.classify(frame);
    this.frameAnalysers.onFrame(frame, length, status, flags);
    if (!writesRecords) return;

    const { words } = this.output;
    if (captured >= 2 * Ethernet.AddressSize && !(frame.flags & FrameFlag.MadeUpHeader)) {
      flags |= RecordFlag.Addressed;
      words[at + RecordWord.Source] = bytes.getInt32(start + Ethernet.Source);
      words[at + RecordWord.Source + 1] = bytes.getUint16(start + Ethernet.Source + 4) << 16;
      words[at + RecordWord.Destination] = bytes.getInt32(start + Ethernet.Destination);
      words[at + RecordWord.Destination + 1] = bytes.getUint16(start + Ethernet.Destination + 4) << 16;
    }
    if (isDecoded) flags |= writeDecoded(this.classifier, frame, words, at);
    words[at + RecordWord.Length] = length;
    words[at + RecordWord.Flags] = flags;
    words[at + RecordWord.Ticks] = ticks;
  }

  /** Returns the frame's FrameStatus. */
  private tallyLength(frame: Frame, length: number, isDamaged: boolean): number {
    const { tally } = this;
    const damage = isDamaged ? FrameStatus.Damaged : 0;
    tally[Total.Frames]++;
    tally[Total.Octets] += length;
    if (length < Ethernet.MinLength) {
      tally[isDamaged ? Total.Fragments : Total.Undersize]++;
      return FrameStatus.Short | damage;
    }
    if (length > Ethernet.MaxLength && this.isOversize(frame, length)) {
      tally[isDamaged ? Total.Jabbers : Total.Oversize]++;
      return FrameStatus.Long | damage;
    }
    // Above 64 octets, the size classes end at powers of two.
    tally[length === Ethernet.MinLength ? Total.Size64 : Total.Size65To127 + 25 - Math.clz32(length)]++;
    if (isDamaged) tally[Total.CrcErrors]++;
    return damage;
  }

  /** This and `tallyDestination` return the record's flags. */
  private tallyBadFrame(frame: Frame): number {
    this.tally[Total.BadFrames]++;
    if (isToGroup(frame)) this.tally[Total.BadNonUnicast]++;
    return 0;
  }

  private isOversize({ bytes, start, captured }: Frame, length: number): boolean {
    return this.strictLengths || length > longestNormalLength(bytes, start, captured);
  }

  private tallyDestination(frame: Frame): number {
    if (!isToGroup(frame)) return 0;
    const { bytes, start } = frame;
    const isBroadcast = bytes.getInt32(start) === -1 && bytes.getInt16(start + 4) === -1;
    this.tally[isBroadcast ? Total.Broadcast : Total.Multicast]++;
    return isBroadcast ? RecordFlag.Broadcast : RecordFlag.Multicast;
  }
}

function isToGroup({ bytes, start, captured }: Frame): boolean {
  return captured >= Ethernet.AddressSize && (bytes.getUint8(start) & 1) !== 0;
}
