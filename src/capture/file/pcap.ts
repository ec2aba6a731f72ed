// The classic pcap format (draft-ietf-opsawg-pcap).
//
//   header:  | magic | major, minor | - | - | snap length | FCS bits, link type |
//   record:  | seconds | fraction | captured length | original length | (8 more octets if modified) | frame |
import { type Frame, FrameFlag, LinkType } from "../frame.ts";
import { checkLengths, type FormatReader } from "./format.ts";
import type { Window } from "./window.ts";

export const PCAP_HEADER_SIZE = 24;

enum Magic {
  Microseconds = 0xa1b2c3d4,
  Nanoseconds = 0xa1b23c4d,
  /** Alexey Kuznetzov's patched tcpdump. */
  Modified = 0xa1b2cd34,
}

const FCS_LENGTH_IS_GIVEN = 0x0400_0000;

function isMagic(value: number): boolean {
  return value === Magic.Microseconds || value === Magic.Nanoseconds || value === Magic.Modified;
}

export function looksLikePcap({ view, start }: Window): boolean {
  return isMagic(view.getUint32(start)) || isMagic(view.getUint32(start, true));
}

export class PcapReader implements FormatReader {
  readonly linkType: number;
  private readonly isLittleEndian: boolean;
  private readonly hasNanoseconds: boolean;
  private readonly recordHeaderSize: number;
  /** Before version 2.3 the two lengths were in the other order, and 2.3 was written both ways. */
  private readonly mayBeSwapped: boolean;
  private readonly flags: number;

  /** Takes the file's header from the window. */
  constructor(private readonly input: Window) {
    const { view, start } = input;
    const little = isMagic(view.getUint32(start, true));
    const magic = view.getUint32(start, little);
    const link = view.getUint32(start + 20, little);
    this.isLittleEndian = little;
    this.hasNanoseconds = magic === Magic.Nanoseconds;
    this.recordHeaderSize = magic === Magic.Modified ? 24 : 16;
    this.mayBeSwapped = view.getUint16(start + 4, little) !== 2 || view.getUint16(start + 6, little) < 4;
    this.linkType = link & 0xffff;
    const declaresFcs = link & FCS_LENGTH_IS_GIVEN && link >>> 28 !== 0 && this.linkType === LinkType.Ethernet;
    this.flags = FrameFlag.MayHaveFcs | (declaresFcs ? FrameFlag.DeclaresFcs : 0);
    input.start += PCAP_HEADER_SIZE;
  }

  next(frame: Frame): boolean {
    const { input, isLittleEndian } = this;
    const { view, start, end } = input;
    const body = start + this.recordHeaderSize;
    if (body > end) return false;
    let captured = view.getUint32(start + 8, isLittleEndian);
    let length = view.getUint32(start + 12, isLittleEndian);
    if (captured > length && this.mayBeSwapped) {
      const longer = captured;
      captured = length;
      length = longer;
    }
    checkLengths(input, captured, length);
    if (body + captured > end) return false;

    const fraction = view.getUint32(start + 4, isLittleEndian);
    frame.time =
      view.getUint32(start, isLittleEndian) * 1e6 + (this.hasNanoseconds ? Math.floor(fraction / 1000) : fraction);
    frame.bytes = view;
    frame.start = body;
    frame.captured = Math.min(captured, length) | 0;
    frame.length = length | 0;
    frame.linkType = this.linkType;
    frame.flags = this.flags;
    input.start = (body + captured) | 0;
    return true;
  }
}
