// Endace's Extensible Record Format. A file is records and nothing else; pcap and pcapng can carry them too.
//
//   | fraction | seconds | type, flags, record length | loss count, wire length | extension headers | payload |
//
// The time is little-endian and the rest big-endian. An Ethernet payload starts with two octets of padding.
import { type Frame, FrameFlag, LinkType } from "../frame.ts";
import { damaged, type FormatReader, type LossListener, unknownFormat } from "./format.ts";
import type { Window } from "./window.ts";

enum Header {
  Fraction = 0,
  Seconds = 4,
  Type = 8,
  Flags = 9,
  RecordLength = 10,
  LossCount = 12,
  WireLength = 14,
  Size = 16,
}

enum Type {
  Ethernet = 2,
  Aal5 = 4,
  ColouredEthernet = 11,
  IpCounters = 13,
  TcpFlowCounters = 14,
  DsmColouredEthernet = 16,
  HashedEthernet = 20,
  IPv4 = 22,
  IPv6 = 23,
  Provenance = 27,
  LastDefined = 29,
  Padding = 48,
}

const MORE_HEADERS = 0x80;
const EXTENSION_SIZE = 8;
const ETHERNET_PADDING = 2;
const ODD_PORT = 0x01;
const RECEIVE_ERROR = 0x10;
const RECORDS_TO_CHECK = 8;

/** What is wrong with the header of the window's first record, if anything. */
function faultOf({ view, start }: Window): string | undefined {
  const type = view.getUint8(start + Header.Type) & ~MORE_HEADERS;
  const size = view.getUint16(start + Header.RecordLength);
  if (size < Header.Size) return `has the absurd length ${size}`;
  const isKnown = (type >= 1 && type <= Type.LastDefined) || type === Type.Padding;
  return isKnown ? undefined : `has the unknown ERF type ${type}`;
}

/** By its first record alone, which may be all that a pipe has for now. Undefined means that more octets are needed. */
export function looksLikeErf(input: Window): boolean | undefined {
  if (faultOf(input)) return false;
  return input.view.getUint16(input.start + Header.RecordLength) <= input.size ? true : undefined;
}

/** Presents each record as a frame of link type ERF, for `unwrapErf`. */
export class ErfReader implements FormatReader {
  readonly section = 0;
  readonly sectionStart = 0;
  readonly ending = undefined;
  /** ERF has no magic number, so the first few records must make sense. Later ones of an unknown type are skipped. */
  private checked = 0;

  constructor(private readonly input: Window) {}

  fork(input: Window): ErfReader {
    const reader = new ErfReader(input);
    reader.checked = this.checked;
    return reader;
  }

  next(frame: Frame): boolean {
    const { input } = this;
    const { view, start } = input;
    if (input.size < Header.Size) return false;
    const size = view.getUint16(start + Header.RecordLength);
    if (size < Header.Size || this.checked < RECORDS_TO_CHECK) this.check(size);
    if (size > input.size) return false;
    frame.bytes = view;
    frame.start = start;
    frame.captured = size;
    frame.linkType = LinkType.Erf;
    frame.interfaceId = 0;
    input.start += size;
    return true;
  }

  /** A fault counts as damage only after two good records. Before that, the file is taken for another format. */
  private check(size: number): void {
    const fault = faultOf(this.input);
    if (fault) throw this.checked < 2 ? unknownFormat() : damaged(this.input, fault);
    if (size <= this.input.size) this.checked++;
  }
}

/** Narrows a frame of link type ERF to the record's payload. Returns false for a record that holds no traffic. */
export function unwrapErf(frame: Frame, onLoss: LossListener): boolean {
  const { bytes, start } = frame;
  const end = start + frame.captured;
  if (frame.captured < Header.Size) return false;
  const type = bytes.getUint8(start + Header.Type) & ~MORE_HEADERS;
  if (type === Type.Provenance || type === Type.Padding || type === Type.IpCounters || type === Type.TcpFlowCounters) {
    return false;
  }

  let payload = start + Header.Size;
  for (let chain = start + Header.Type; chain < end && bytes.getUint8(chain) & MORE_HEADERS; ) {
    chain = payload;
    payload += EXTENSION_SIZE;
  }
  frame.linkType = linkTypeOf(type);
  frame.flags = bytes.getUint8(start + Header.Flags) & RECEIVE_ERROR ? FrameFlag.Damaged : 0;
  if (bytes.getUint8(start + Header.Flags) & ODD_PORT) frame.flags |= FrameFlag.SecondDirection;
  if (frame.linkType === LinkType.Ethernet) {
    payload += ETHERNET_PADDING;
    frame.flags |= FrameFlag.MayHaveFcs | FrameFlag.DeclaresFcs;
  }
  // The coloured types keep their colour in this field.
  const lost = type <= Type.Aal5 ? bytes.getUint16(start + Header.LossCount) : 0;
  if (lost > 0) onLoss(lost);
  const exact = bytes.getUint32(start + Header.Fraction, true) * (1e6 / 2 ** 32);
  const microseconds = Math.round(exact);
  frame.time = bytes.getUint32(start + Header.Seconds, true) * 1e6 + microseconds;
  frame.nanoseconds = Math.floor(1000 * (exact - microseconds) + 0.5) | 0;
  frame.start = Math.min(payload, end);
  frame.length = bytes.getUint16(start + Header.WireLength);
  frame.captured = Math.min(end - frame.start, frame.length);
  return true;
}

function linkTypeOf(type: number): number {
  switch (type) {
    case Type.Ethernet:
    case Type.ColouredEthernet:
    case Type.DsmColouredEthernet:
    case Type.HashedEthernet:
      return LinkType.Ethernet;
    case Type.IPv4:
    case Type.IPv6:
      return LinkType.RawIp;
    default:
      return LinkType.ErfTypes + type;
  }
}
