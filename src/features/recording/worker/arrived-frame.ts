import { Frame, FrameFlag, LinkType } from "../../../capture/frame.ts";
import { FrameBuffer } from "../../../capture/frame-buffer.ts";
import { Cell } from "../../../codec/atm/cell.ts";
import { Ethernet } from "../../../codec/ethernet.ts";

/** | time (8) | type | flags | record length | loss count | wire length | */
enum Erf {
  Type = 8,
  Flags,
  RecordLength,
  LossCount = 12,
  WireLength = 14,
  Size = 16,
}

enum ErfFlag {
  SecondPort = 1,
  VariableLength = 4,
  ReceiveError = 0x10,
}

const MAX_ERF_PAYLOAD = 0xffff - Erf.Size;

/** Gives a frame back the header that a reader has taken from it. Each result is borrowed until the next call. */
export class ArrivedFrame {
  private readonly frame = new Frame();
  private readonly buffer = new FrameBuffer();

  /** For a frame whose Ethernet header is made up. */
  withOwnHeader(counted: Frame): Frame {
    const { ownHeader, ownHeaderSize, ownLinkType, start, captured, length } = counted;
    if (ownLinkType === LinkType.Ethernet) return counted;
    const skipped = Ethernet.HeaderSize;
    const frame = this.copy(counted, start + skipped, captured - skipped, length - skipped, ownHeaderSize);
    for (let i = 0; i < ownHeaderSize; i++) frame.bytes.setUint8(i, ownHeader[i]);
    frame.linkType = ownLinkType;
    return frame;
  }

  /** For a cell or an AAL5 PDU of an ERF record. `time` is in microseconds since 1970. */
  asErf(cells: Frame, time: number): Frame {
    const frame = this.copy(cells, cells.start, Math.min(cells.captured, MAX_ERF_PAYLOAD), cells.length, Erf.Size);
    return this.withErfHeader(frame, cells.linkType - LinkType.ErfTypes, time);
  }

  /** For the cell of 53 octets at `at`. ERF leaves out its HEC. */
  wireCellAsErf(cells: Frame, at: number, time: number): Frame {
    const frame = this.copy(cells, at + 1, Cell.StoredSize, Cell.StoredSize, Erf.Size);
    frame.bytes.setInt32(Erf.Size, cells.bytes.getInt32(at));
    return this.withErfHeader(frame, LinkType.ErfCell - LinkType.ErfTypes, time);
  }

  private copy(from: Frame, start: number, captured: number, length: number, headerSize: number): Frame {
    const { frame } = this;
    frame.copyFields(from);
    frame.start = start;
    frame.captured = captured;
    this.buffer.adopt(frame, headerSize);
    frame.start = 0;
    frame.captured = headerSize + captured;
    frame.length = headerSize + length;
    return frame;
  }

  private withErfHeader(frame: Frame, type: number, time: number): Frame {
    const { bytes, flags } = frame;
    const exactSeconds = Math.floor(time / 1e6);
    const fraction = Math.round((1000 * (time - 1e6 * exactSeconds) + frame.nanoseconds) * (2 ** 32 / 1e9));
    bytes.setUint32(0, fraction >>> 0, true);
    bytes.setUint32(4, exactSeconds + Math.floor(fraction / 2 ** 32), true);
    bytes.setUint8(Erf.Type, type);
    const port = flags & FrameFlag.SecondDirection ? ErfFlag.SecondPort : 0;
    bytes.setUint8(Erf.Flags, ErfFlag.VariableLength | port | (flags & FrameFlag.Damaged ? ErfFlag.ReceiveError : 0));
    bytes.setUint16(Erf.RecordLength, frame.captured);
    bytes.setUint16(Erf.LossCount, 0);
    bytes.setUint16(Erf.WireLength, frame.length - Erf.Size);
    frame.linkType = LinkType.Erf;
    return frame;
  }
}
