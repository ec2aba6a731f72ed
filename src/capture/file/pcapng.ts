// The pcapng format (draft-ietf-opsawg-pcapng).
//
//   block:   | type | total length | body | options | total length |
//   option:  | code, length | value, padded to four octets |
import { Frame, FrameFlag, LinkType, NO_TIME } from "../frame.ts";
import { type FrameRun, RUN_FRAMES } from "../frame-run.ts";
import { isCounted, isEnvelope } from "../link-types.ts";
import {
  checkLengths,
  damaged,
  type Ending,
  type FormatReader,
  type LossListener,
  MAX_INTERFACES,
  USUAL_MAX_LENGTH,
} from "./format.ts";
import { InterfaceLoss } from "./interface-loss.ts";
import { BYTE_ORDER_MAGIC, mayStartFileIn, SECTION_BLOCK, skipCutOffRecord, startsAnotherFile } from "./magic.ts";
import type { Window } from "./window.ts";

enum Block {
  Interface = 1,
  ObsoletePacket = 2,
  SimplePacket = 3,
  Statistics = 5,
  EnhancedPacket = 6,
}

enum Option {
  End = 0,
  PacketFlags = 2,
  DropCount = 4,
  InterfaceDrops = 5,
  SystemDrops = 7,
  TimeResolution = 9,
  FcsLength = 13,
  TimeOffset = 14,
}

enum PacketFlag {
  FcsLength = 0x1e0,
  CrcError = 1 << 24,
  UnalignedFrame = 1 << 28,
}

const EMPTY_BLOCK_SIZE = 12;
const MAX_BLOCK_SIZE = 16 << 20;
/** A larger count is no count: some writers give all ones for one that they do not know. */
const MAX_DROP_COUNT = 2 ** 48;
const UNKNOWN_DROP_COUNT = 0xffff;
const NOT_FOUND = -1;

interface CaptureInterface {
  readonly id: number;
  /** Undefined for a link type that is not counted. */
  readonly loss: InterfaceLoss | undefined;
  readonly linkType: number;
  readonly snapLength: number;
  readonly flags: number;
  readonly unitsPerMicrosecond: number;
  /** Binary fractions are rounded, as in ERF: they divide inexactly, and a whole second must not come out early. */
  readonly rounding: number;
  readonly offsetMicroseconds: number;
}

function padded(length: number): number {
  return (length + 3) & ~3;
}

/** Offsets in an Enhanced Packet Block. */
enum Packet {
  Interface = 8,
  Time = 12,
  Captured = 20,
  Length = 24,
  Data = 28,
}

/** The microseconds beyond a whole 2^32 of them. A count of nanoseconds since 1970 does not fit in a double. */
function restOf({ unitsPerMicrosecond: divisor }: CaptureInterface, high: number, low: number): number {
  return ((high - Math.floor(high / divisor) * divisor) * 2 ** 32 + low) / divisor;
}

/** This and `nanosecondsOf` take the two words of a timestamp. */
function timeOf(from: CaptureInterface, high: number, low: number): number {
  const whole = Math.floor(high / from.unitsPerMicrosecond);
  return from.offsetMicroseconds + whole * 2 ** 32 + Math.floor(restOf(from, high, low) + from.rounding);
}

function nanosecondsOf(from: CaptureInterface, high: number, low: number): number {
  const rest = restOf(from, high, low);
  return Math.floor(1000 * (rest - Math.floor(rest + from.rounding)) + 0.5) | 0;
}

export class PcapngReader implements FormatReader {
  ending: Ending | undefined;
  private isAtEnd = false;
  sectionStart = 0;
  private isLittleEndian = true;
  private interfaces: CaptureInterface[] = [];
  /** Where the current block's closing length is. */
  private bodyEnd = 0;

  constructor(
    private readonly input: Window,
    private readonly onLoss: LossListener | undefined,
    /** The one before the window's first. */
    public section: number,
  ) {}

  fork(input: Window): PcapngReader {
    const reader = new PcapngReader(input, undefined, this.section);
    reader.isLittleEndian = this.isLittleEndian;
    reader.interfaces = [...this.interfaces];
    return reader;
  }

  next(frame: Frame): boolean {
    const { input } = this;
    if (this.ending) return false;
    while (input.size >= EMPTY_BLOCK_SIZE) {
      const { start } = input;
      const type = this.word(start);
      if (type === SECTION_BLOCK) this.readByteOrder();
      else if (type !== Block.EnhancedPacket && startsAnotherFile(input, start)) {
        this.ending = "whole";
        return false;
      }
      const size = this.word(start + 4);
      if (size < EMPTY_BLOCK_SIZE || size > MAX_BLOCK_SIZE)
        return this.endAtFault(EMPTY_BLOCK_SIZE, `has the absurd length ${size}`);
      if (padded(size) > input.size) return false;
      this.bodyEnd = start + padded(size) - 4;
      if (this.word(this.bodyEnd) !== size)
        return this.endAtFault(padded(size), "ends with another length than it starts with");

      const isPacket = this.readBlock(type, start + 8, frame);
      input.start = this.bodyEnd + 4;
      if (isPacket) return true;
    }
    return false;
  }

  /** It takes Enhanced Packet Blocks without options. */
  nextRun(run: FrameRun): void {
    const { input } = this;
    const number = run.interfaceId - this.section * MAX_INTERFACES;
    const from = number >= 0 ? this.interfaces.at(number) : undefined;
    if (from?.linkType !== LinkType.Ethernet || !this.isLittleEndian || this.ending) return;
    const { view, end } = input;
    const { starts, captured, lengths, times, nanoseconds, earliest, latest } = run;
    let { start } = input;
    let count = 0;
    for (; count < RUN_FRAMES && start + Packet.Data <= end; count++) {
      if (view.getInt32(start, true) !== Block.EnhancedPacket) break;
      const size = view.getInt32(start + Packet.Captured, true);
      const length = view.getInt32(start + Packet.Length, true);
      if (size <= 0 || size > length || length > USUAL_MAX_LENGTH) break;
      const blockSize = Packet.Data + ((size + 3) & ~3) + 4;
      if (start + blockSize > end || view.getInt32(start + Packet.Interface, true) !== number) break;
      if (view.getInt32(start + 4, true) !== blockSize || view.getInt32(start + blockSize - 4, true) !== blockSize)
        break;
      const high = view.getUint32(start + Packet.Time, true);
      const low = view.getUint32(start + Packet.Time + 4, true);
      const time = timeOf(from, high, low);
      if (time < earliest || time > latest) break;
      starts[count] = start + Packet.Data;
      captured[count] = size;
      lengths[count] = length;
      times[count] = time;
      nanoseconds[count] = nanosecondsOf(from, high, low);
      start += blockSize;
    }
    input.start = start;
    run.bytes = view;
    run.flags = from.flags;
    run.count = count;
  }

  checkEnd(): void {
    this.isAtEnd = true;
    if (!this.ending) this.next(new Frame());
  }

  /** Throws, unless the fault is that another file starts, or may yet start, in the block's first `size` octets. */
  private endAtFault(size: number, fault: string): false {
    if (skipCutOffRecord(this.input, size)) this.ending = "cutOff";
    else if (this.isAtEnd || !mayStartFileIn(this.input, size)) throw damaged(this.input, fault);
    return false;
  }

  private readBlock(type: number, body: number, frame: Frame): boolean {
    if (type === Block.EnhancedPacket || type === Block.ObsoletePacket) this.readPacket(type, body, frame);
    else if (type === Block.SimplePacket) this.readSimplePacket(body, frame);
    else {
      if (type === Block.Interface) this.readInterface(body);
      else if (type === Block.Statistics) this.readStatistics(body);
      else if (type === SECTION_BLOCK) this.beginSection();
      return false;
    }
    return true;
  }

  private readByteOrder(): void {
    const { view, start } = this.input;
    this.isLittleEndian = view.getUint32(start + 8, true) === BYTE_ORDER_MAGIC;
    if (this.word(start + 8) !== BYTE_ORDER_MAGIC) throw damaged(this.input, "starts a section with no byte order");
  }

  private beginSection(): void {
    this.section++;
    this.sectionStart = this.input.position;
    this.interfaces = [];
  }

  private readInterface(body: number): void {
    const { view } = this.input;
    this.need(body + 8);
    const resolutionAt = this.findOption(body + 8, Option.TimeResolution, 1);
    const offsetAt = this.findOption(body + 8, Option.TimeOffset, 8);
    const fcsLengthAt = this.findOption(body + 8, Option.FcsLength, 1);
    const resolution = resolutionAt === NOT_FOUND ? 6 : view.getUint8(resolutionAt);
    const declaresFcs = fcsLengthAt !== NOT_FOUND && view.getUint8(fcsLengthAt) !== 0;
    const linkType = this.halfWord(body);
    const count = this.interfaces.push({
      id: this.section * MAX_INTERFACES + this.interfaces.length,
      loss: isCounted(linkType) || isEnvelope(linkType) ? new InterfaceLoss() : undefined,
      linkType,
      snapLength: this.word(body + 4) || Number.POSITIVE_INFINITY,
      flags: FrameFlag.MayHaveFcs | (declaresFcs ? FrameFlag.DeclaresFcs : 0),
      unitsPerMicrosecond: resolution & 0x80 ? 2 ** (resolution & 0x7f) / 1e6 : 10 ** (resolution - 6),
      rounding: resolution & 0x80 ? 0.5 : 0,
      offsetMicroseconds: offsetAt === NOT_FOUND ? 0 : Number(view.getBigInt64(offsetAt, this.isLittleEndian)) * 1e6,
    });
    if (count > MAX_INTERFACES) throw damaged(this.input, `describes more than ${MAX_INTERFACES} interfaces`);
  }

  /** | interface | time (8) | options |. No frame depends on this block, so a faulty one is passed over. */
  private readStatistics(body: number): void {
    const options = body + 12;
    const loss = options <= this.bodyEnd ? this.interfaces.at(this.word(body))?.loss : undefined;
    if (!loss || !this.onLoss) return;
    const inInterface = this.dropCount(options, Option.InterfaceDrops);
    const news = loss.addStatistics(inInterface, this.dropCount(options, Option.SystemDrops));
    if (news > 0) this.onLoss(news);
  }

  private countDrops({ loss }: CaptureInterface, dropped: number): void {
    if (dropped === 0 || !loss || !this.onLoss) return;
    const news = loss.addPacket(dropped);
    if (news > 0) this.onLoss(news);
  }

  /** 0 if the option is absent. */
  private dropCount(options: number, code: Option): number {
    const at = this.findOption(options, code, 8);
    if (at === NOT_FOUND) return 0;
    const first = this.word(at);
    const second = this.word(at + 4);
    const count = this.isLittleEndian ? second * 2 ** 32 + first : first * 2 ** 32 + second;
    return count <= MAX_DROP_COUNT ? count : 0;
  }

  private readPacket(type: number, body: number, frame: Frame): void {
    const data = body + 20;
    this.need(data);
    const isObsolete = type === Block.ObsoletePacket;
    const from = this.interfaceAt(isObsolete ? this.halfWord(body) : this.word(body));
    const captured = this.word(body + 12);
    this.fill(frame, from, data, captured, this.word(body + 16));
    frame.time = timeOf(from, this.word(body + 4), this.word(body + 8));
    frame.nanoseconds = nanosecondsOf(from, this.word(body + 4), this.word(body + 8));
    if (isObsolete && this.halfWord(body + 2) !== UNKNOWN_DROP_COUNT) this.countDrops(from, this.halfWord(body + 2));
    if (data + padded(captured) < this.bodyEnd) this.readPacketOptions(data + padded(captured), from, frame);
  }

  private readPacketOptions(options: number, from: CaptureInterface, frame: Frame): void {
    const flagsAt = this.findOption(options, Option.PacketFlags, 4);
    const flags = flagsAt === NOT_FOUND ? 0 : this.word(flagsAt);
    if (flags & (PacketFlag.CrcError | PacketFlag.UnalignedFrame)) frame.flags |= FrameFlag.Damaged;
    if (flags & PacketFlag.FcsLength) frame.flags |= FrameFlag.DeclaresFcs;
    this.countDrops(from, this.dropCount(options, Option.DropCount));
  }

  private readSimplePacket(body: number, frame: Frame): void {
    const data = body + 4;
    this.need(data);
    const from = this.interfaceAt(0);
    const length = this.word(body);
    this.fill(frame, from, data, Math.min(length, from.snapLength, this.bodyEnd - data), length);
    frame.time = NO_TIME;
  }

  private fill(frame: Frame, from: CaptureInterface, data: number, captured: number, length: number): void {
    checkLengths(this.input, captured, length);
    this.need(data + captured);
    frame.bytes = this.input.view;
    frame.start = data;
    frame.captured = Math.min(captured, length) | 0;
    frame.length = length | 0;
    frame.linkType = from.linkType;
    frame.flags = from.flags;
    frame.interfaceId = from.id;
  }

  /** Where the value of an option is, if it has at least `size` octets. */
  private findOption(options: number, code: Option, size: number): number {
    for (let at = options; at + 4 + size <= this.bodyEnd; at += 4 + padded(this.halfWord(at + 2))) {
      if (this.halfWord(at) === Option.End) break;
      if (this.halfWord(at) === code && this.halfWord(at + 2) >= size) return at + 4;
    }
    return NOT_FOUND;
  }

  private interfaceAt(number: number): CaptureInterface {
    if (number >= this.interfaces.length)
      throw damaged(this.input, `names interface ${number}, which is not described`);
    return this.interfaces[number];
  }

  private need(end: number): void {
    if (end > this.bodyEnd) throw damaged(this.input, "is too short for what it holds");
  }

  private word(at: number): number {
    return this.input.view.getUint32(at, this.isLittleEndian);
  }

  private halfWord(at: number): number {
    return this.input.view.getUint16(at, this.isLittleEndian);
  }
}
