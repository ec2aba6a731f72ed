import { Decapsulator, type TunnelPorts } from "../../capture/decapsulator.ts";
import { type FcsMode, FcsPolicy } from "../../capture/fcs.ts";
import { type Frame, FrameFlag, LinkType } from "../../capture/frame.ts";
import { FrameFilter, type HiddenTags } from "../../capture/frame-filter.ts";
import { SliceGauge } from "../../capture/slices.ts";
import type { SurveyRules, TrafficSurvey } from "../../capture/traffic-survey.ts";
import { Ethernet, endsInValidFcs, longestNormalLength } from "../../codec/ethernet.ts";
import type { CellRecorder } from "../../features/atm/worker/cell-recorder.ts";
import { NOT_PPPOE, type PppRecorder, pppoeStart } from "../../features/ppp/worker/ppp-recorder.ts";
import { NO_ROOM } from "../../memory/ring.ts";
import { FrameStatus, type Tap } from "../analyser.ts";
import { Classifier, type DirectoryPlan } from "../classifier.ts";
import { RecordFlag, RecordWord, Total } from "../records.ts";
import { writeDecoded } from "./decoded-record.ts";
import type { RecordWriter } from "./record-writer.ts";

export interface CountingRules {
  readonly fcs: FcsMode;
  readonly strictLengths: boolean;
  /** BPF instructions. */
  readonly filter?: ArrayBuffer;
  readonly hiddenFromFilter?: HiddenTags;
  /** Whether a frame's length is taken from its IP header, if that says more. */
  readonly sliced?: boolean;
  readonly survey?: SurveyRules;
  /** Given if the frames to count are those inside remote mirrors. */
  readonly tunnels?: TunnelPorts;
}

/** Applies the rules of docs/counting.md to each frame: tallies it, and writes its record for the tables. */
export class Recorder {
  readonly fcs: FcsPolicy;
  /** Takes all frames instead, if the source is an ATM link. */
  cells: CellRecorder | undefined = undefined;
  ppp: PppRecorder | undefined = undefined;
  survey: TrafficSurvey | undefined = undefined;
  taps: readonly Tap[] = [];
  multicastTaps: readonly Tap[] = [];
  private classifier: Classifier | undefined = undefined;
  private readonly decapsulator: Decapsulator | undefined;
  private readonly filter: FrameFilter | undefined;
  private readonly sliceGauge: SliceGauge | undefined;
  private readonly strictLengths: boolean;
  private readonly tally: Float64Array;

  constructor(
    readonly output: RecordWriter,
    rules: CountingRules,
  ) {
    this.decapsulator = rules.tunnels && new Decapsulator(rules.tunnels);
    this.fcs = new FcsPolicy(rules.fcs, this.decapsulator);
    this.filter = rules.filter && new FrameFilter(rules.filter, rules.hiddenFromFilter);
    this.sliceGauge = rules.sliced ? new SliceGauge() : undefined;
    this.strictLengths = rules.strictLengths;
    this.tally = output.tally;
  }

  /** With an empty directory, frames are not decoded. */
  decodeBy(directory: DirectoryPlan): void {
    this.classifier = directory.length > 0 ? new Classifier(directory) : undefined;
    this.output.setDecoded(directory.length > 0);
  }

  /** The frame that counts for one that has arrived, if any. It is borrowed. */
  unwrap(arrived: Frame): Frame | undefined {
    return this.decapsulator === undefined ? arrived : this.decapsulator.unwrap(arrived);
  }

  /** `ticks` is the data clock's time, as a signed 32-bit number. */
  record(arrived: Frame, ticks: number): void {
    if (this.cells !== undefined && arrived.linkType !== LinkType.Ethernet) {
      this.cells.record(arrived, ticks);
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
    if (this.cells !== undefined) {
      this.cells.record(frame, ticks);
      return;
    }
    const at = this.output.claim();
    if (at === NO_ROOM) return;

    let length = frame.length;
    let isDamaged = (frame.flags & FrameFlag.Damaged) !== 0;
    if (hasFcs) isDamaged ||= captured === length && !endsInValidFcs(bytes, start, length);
    else length = Math.max(length + Ethernet.FcsSize, Ethernet.MinLength);

    const status = this.tallyLength(frame, length, isDamaged);
    const isGood = status === 0 || (status === FrameStatus.Long && !this.strictLengths);
    let flags = isGood ? RecordFlag.Good | this.tallyDestination(frame) : this.tallyBadFrame(frame);
    if (this.taps.length > 0) show(this.taps, frame, length, status);
    if (flags & RecordFlag.Multicast) show(this.multicastTaps, frame, length, status);
    const pppoe = pppoeStart(bytes, start, start + captured);
    if (pppoe !== NOT_PPPOE) this.ppp?.ethernetFrame(frame, pppoe, isDamaged);
    else if (frame.flags & FrameFlag.Serial) this.ppp?.serialFrame(frame);

    const { words } = this.output;
    if (captured >= 2 * Ethernet.AddressSize && !(frame.flags & FrameFlag.MadeUpHeader)) {
      flags |= RecordFlag.Addressed;
      words[at + RecordWord.Source] = bytes.getInt32(start + Ethernet.Source);
      words[at + RecordWord.Source + 1] = bytes.getUint16(start + Ethernet.Source + 4) << 16;
      words[at + RecordWord.Destination] = bytes.getInt32(start + Ethernet.Destination);
      words[at + RecordWord.Destination + 1] = bytes.getUint16(start + Ethernet.Destination + 4) << 16;
    }
    if (this.classifier !== undefined && isGood) flags |= writeDecoded(this.classifier, frame, words, at);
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

function show(taps: readonly Tap[], frame: Frame, length: number, status: number): void {
  for (let i = 0; i < taps.length; i++) taps[i].see(frame, length, status);
}

function isToGroup({ bytes, start, captured }: Frame): boolean {
  return captured >= Ethernet.AddressSize && (bytes.getUint8(start) & 1) !== 0;
}
