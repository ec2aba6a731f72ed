// The headers in which remote mirrors arrive. Each function says where the Ethernet frame starts, or ABSENT.
import { ABSENT } from "./layers.ts";

enum GreFlag {
  Checksum = 0x8000,
  Routing = 0x4000,
  Key = 0x2000,
  Sequence = 0x1000,
  Version = 0x0007,
}

enum GreType {
  Ethernet = 0x6558,
  ErspanIAndII = 0x88be,
  ErspanIII = 0x22eb,
}

enum TzspTag {
  Padding,
  End,
}

/** Whether ERSPAN says that it has cut the frame short. `frameInGre` must have found one. */
export function isTruncatedInGre(bytes: DataView, start: number): boolean {
  const flags = bytes.getUint16(start);
  const type = bytes.getUint16(start + 2);
  const hasHeader = type === GreType.ErspanIII || (type === GreType.ErspanIAndII && (flags & GreFlag.Sequence) !== 0);
  return hasHeader && (bytes.getUint16(start + greSize(flags) + 2) & 0x0400) !== 0;
}

function greSize(flags: number): number {
  return 4 + (flags & GreFlag.Checksum ? 4 : 0) + (flags & GreFlag.Key ? 4 : 0) + (flags & GreFlag.Sequence ? 4 : 0);
}

export function frameInGre(bytes: DataView, start: number, end: number): number {
  if (start + 4 > end) return ABSENT;
  const flags = bytes.getUint16(start);
  if (flags & (GreFlag.Routing | GreFlag.Version)) return ABSENT;
  const hasSequence = (flags & GreFlag.Sequence) !== 0;
  const at = start + greSize(flags);
  switch (bytes.getUint16(start + 2)) {
    case GreType.Ethernet:
      return at;
    case GreType.ErspanIAndII:
      // Type I has neither a sequence number nor a header.
      return hasSequence ? at + 8 : at;
    case GreType.ErspanIII: {
      if (at + 12 > end) return ABSENT;
      const last = bytes.getUint16(at + 10);
      const isEthernet = ((last >> 10) & 0x1f) === 0;
      return isEthernet ? at + 12 + (last & 1 ? 8 : 0) : ABSENT;
    }
    default:
      return ABSENT;
  }
}

export function frameInVxlan(bytes: DataView, start: number, end: number): number {
  const hasNetworkId = start + 8 <= end && (bytes.getUint8(start) & 0x08) !== 0;
  return hasNetworkId ? start + 8 : ABSENT;
}

export function frameInTzsp(bytes: DataView, start: number, end: number): number {
  // Version 1, a frame that was received or is to be sent, and Ethernet.
  if (start + 4 > end || (bytes.getUint32(start) & 0xfffe_ffff) !== 0x0100_0001) return ABSENT;
  for (let at = start + 4; at < end; ) {
    const tag = bytes.getUint8(at++);
    if (tag === TzspTag.End) return at;
    if (tag !== TzspTag.Padding && at < end) at += 1 + bytes.getUint8(at);
  }
  return ABSENT;
}
