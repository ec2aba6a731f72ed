// The classic pcap format (draft-ietf-opsawg-pcap).
//
//   header:  | magic | major, minor | - | - | snap length | FCS bits, link type |
//   record:  | seconds | fraction | captured length | original length | (8 more octets if modified) | frame |
import { Frame, FrameFlag, LinkType } from "../frame.ts";
import { type FrameRun, RUN_FRAMES } from "../frame-run.ts";
import { areAbsurd, checkLengths, type Ending, type FormatReader, MAX_INTERFACES, USUAL_MAX_LENGTH } from "./format.ts";
import { isPcapMagic, mayStartFileIn, PcapMagic, skipCutOffRecord, startsAnotherFile } from "./magic.ts";
import type { Window } from "./window.ts";

export const PCAP_HEADER_SIZE = 24;

const FCS_LENGTH_IS_GIVEN = 0x0400_0000;
/** Timestamps whose seconds agree above this bit are at most 18 hours apart. */
const NEAR_TIME_BITS = 16;
const SECONDS_IN_YEAR = 365 * 86_400;

export class PcapReader implements FormatReader {
  readonly linkType: number;
  ending: Ending | undefined;
  private isAtEnd = false;
  private readonly interfaceId: number;
  private readonly isLittleEndian: boolean;
  private readonly hasNanoseconds: boolean;
  private readonly recordHeaderSize: number;
  /** Before version 2.3 the two lengths were in the other order, and 2.3 was written both ways. */
  private readonly mayBeSwapped: boolean;
  private readonly flags: number;

  /** `header` is a copy of the file's header, which is no longer in the window. */
  constructor(
    private readonly input: Window,
    private readonly header: DataView,
    readonly section: number,
    readonly sectionStart: number,
  ) {
    const little = isPcapMagic(header.getUint32(0, true));
    const magic = header.getUint32(0, little);
    const link = header.getUint32(20, little);
    this.isLittleEndian = little;
    this.hasNanoseconds = magic === PcapMagic.Nanoseconds;
    this.recordHeaderSize = magic === PcapMagic.Modified ? 24 : 16;
    this.mayBeSwapped = header.getUint16(4, little) !== 2 || header.getUint16(6, little) < 4;
    this.linkType = link & 0xffff;
    const declaresFcs = link & FCS_LENGTH_IS_GIVEN && link >>> 28 !== 0 && this.linkType === LinkType.Ethernet;
    this.flags = FrameFlag.MayHaveFcs | (declaresFcs ? FrameFlag.DeclaresFcs : 0);
    this.interfaceId = section * MAX_INTERFACES;
  }

  fork(input: Window): PcapReader {
    return new PcapReader(input, this.header, this.section, this.sectionStart);
  }

  next(frame: Frame): boolean {
    const { input, isLittleEndian } = this;
    const { view, start, end } = input;
    const body = start + this.recordHeaderSize;
    if (body > end) return false;
    const captured = view.getUint32(start + 8, isLittleEndian);
    const length = view.getUint32(start + 12, isLittleEndian);
    let next = (body + captured) | 0;
    if (length === 0 || captured > length || length > USUAL_MAX_LENGTH) next = this.readOddLengths(frame, body);
    else {
      frame.captured = captured | 0;
      frame.length = length | 0;
    }
    if (next > end) return false;

    const seconds = view.getUint32(start, isLittleEndian);
    const isNextFar = next + 16 <= end && (view.getUint32(next, isLittleEndian) ^ seconds) >>> NEAR_TIME_BITS !== 0;
    if (isNextFar && this.skipIfCutOff(next, seconds)) return false;
    const fraction = view.getUint32(start + 4, isLittleEndian);
    frame.time = seconds * 1e6 + (this.hasNanoseconds ? Math.floor(fraction / 1000) : fraction);
    frame.nanoseconds = this.hasNanoseconds ? (fraction % 1000) | 0 : 0;
    frame.bytes = view;
    frame.start = body;
    frame.linkType = this.linkType;
    frame.flags = this.flags;
    frame.interfaceId = this.interfaceId;
    input.start = next;
    return true;
  }

  nextRun(run: FrameRun): void {
    const { input, recordHeaderSize, hasNanoseconds } = this;
    if (this.linkType !== LinkType.Ethernet || !this.isLittleEndian || this.interfaceId !== run.interfaceId) return;
    const { view, end } = input;
    const { starts, captured, lengths, times, nanoseconds, earliest, latest } = run;
    let { start } = input;
    let count = 0;
    for (; count < RUN_FRAMES && start + recordHeaderSize <= end; count++) {
      const seconds = view.getInt32(start, true);
      const fraction = view.getUint32(start + 4, true);
      const size = view.getInt32(start + 8, true);
      const length = view.getInt32(start + 12, true);
      if (size <= 0 || size > length || length > USUAL_MAX_LENGTH) break;
      const next = start + recordHeaderSize + size;
      if (next + recordHeaderSize > end || (view.getInt32(next, true) ^ seconds) >>> NEAR_TIME_BITS !== 0) break;
      const time = (seconds >>> 0) * 1e6 + (hasNanoseconds ? Math.floor(fraction / 1000) : fraction);
      if (time < earliest || time > latest) break;
      starts[count] = start + recordHeaderSize;
      captured[count] = size;
      lengths[count] = length;
      times[count] = time;
      nanoseconds[count] = hasNanoseconds ? fraction % 1000 : 0;
      start = next;
    }
    input.start = start;
    run.bytes = view;
    run.flags = this.flags;
    run.count = count;
  }

  checkEnd(): void {
    this.isAtEnd = true;
    if (!this.ending) this.next(new Frame());
  }

  /**
   * A file's header, read as a record's header or as the end of one, gives odd lengths too. Returns where the record
   * ends, or a position past the input if this part of the file has ended.
   */
  private readOddLengths(frame: Frame, body: number): number {
    const { input, isLittleEndian } = this;
    const first = input.view.getUint32(input.start + 8, isLittleEndian);
    const second = input.view.getUint32(input.start + 12, isLittleEndian);
    const pastInput = input.end + 1;
    if (startsAnotherFile(input, input.start)) this.ending ??= "whole";
    else if (skipCutOffRecord(input, this.recordHeaderSize)) this.ending = "cutOff";
    if (this.ending) return pastInput;
    const isSwapped = first > second && this.mayBeSwapped;
    const captured = isSwapped ? second : first;
    const length = isSwapped ? first : second;
    if (areAbsurd(captured, length) && !this.isAtEnd && mayStartFileIn(input, this.recordHeaderSize)) return pastInput;
    checkLengths(input, captured, length);
    frame.captured = Math.min(captured, length) | 0;
    frame.length = length | 0;
    return (body + captured) | 0;
  }

  /** A record that was cut off runs on into the next file, so that no record starts where it claims to end. */
  private skipIfCutOff(next: number, seconds: number): boolean {
    if (this.mayStartAt(next, seconds) || !skipCutOffRecord(this.input, next - this.input.start)) return false;
    this.ending = "cutOff";
    return true;
  }

  /** Whether the 16 octets at `at` can start another file, or a record that comes after one of time `seconds`. */
  private mayStartAt(at: number, seconds: number): boolean {
    const { input, isLittleEndian } = this;
    const captured = input.view.getUint32(at + 8, isLittleEndian);
    const length = input.view.getUint32(at + 12, isLittleEndian);
    const isWithinYear = Math.abs(input.view.getUint32(at, isLittleEndian) - seconds) < SECONDS_IN_YEAR;
    const hasFraction = input.view.getUint32(at + 4, isLittleEndian) < (this.hasNanoseconds ? 1e9 : 1e6);
    const hasLengths = captured > 0 && captured <= length && length <= USUAL_MAX_LENGTH;
    return (isWithinYear && hasFraction && hasLengths) || startsAnotherFile(input, at);
  }
}
