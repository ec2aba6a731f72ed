import { type Frame, FrameFlag } from "../../../capture/frame.ts";
import { Ethernet, EtherType, isVlanTag, VLAN_MASK } from "../../../codec/ethernet.ts";
import {
  Code,
  DEFAULT_MRU,
  isFollowed,
  LcpOption,
  PACKET_HEADER_SIZE,
  PPPOE_HEADER_SIZE,
  Protocol,
} from "../../../codec/ppp.ts";
import type { FrameContext } from "../../../engine/analyser.ts";
import { copyOctets } from "../../../memory/copy-octets.ts";
import { NO_ROOM } from "../../../memory/ring.ts";
import { LinkCounts } from "./link-counts.ts";
import {
  Carrier,
  DISCOVERY,
  Encapsulation,
  Entry,
  NO_SESSION,
  NO_SIDE,
  PacketField,
  PppEvent,
  placeOf,
  Tally,
} from "./ppp-spec.ts";

/** In octets. A longer control packet is truncated. */
const MAX_PACKET = 2048;
const PPPOE_VERSION_AND_TYPE = 0x11;
export const NOT_PPPOE = -1;

/** Where the PPPoE header of an Ethernet frame starts, under up to two VLAN tags. */
export function pppoeStart(bytes: DataView, start: number, end: number): number {
  for (let at = start + Ethernet.Type; at + 2 + PPPOE_HEADER_SIZE <= end; at += Ethernet.TagSize) {
    const type = bytes.getUint16(at);
    if (type === EtherType.PppoeSession || type === EtherType.PppoeDiscovery) return at + 2;
    if (!isVlanTag(type) || at === start + Ethernet.Type + 2 * Ethernet.TagSize) break;
  }
  return NOT_PPPOE;
}

/** Counts PPP frames in the capture worker, and hands the control packets among them to the main thread. */
export class PppCounter {
  /** Made at the first PPP frame. */
  private held: LinkCounts | undefined = undefined;
  /** The row and the side of the current frame. */
  private row = 0;
  private side = 0;

  constructor(private readonly context: Pick<FrameContext, "events" | "timeOf">) {}

  private get counts(): LinkCounts {
    this.held ??= new LinkCounts(this.context.events);
    return this.held;
  }

  flush(isBarrier: boolean): void {
    this.held?.flush(isBarrier);
  }

  /** `header` is what `pppoeStart` gave. */
  ethernetFrame(frame: Frame, header: number, isDamaged: boolean): void {
    if (frame.flags & FrameFlag.MadeUpHeader) return;
    const { bytes, start } = frame;
    let vlans = 0;
    for (let at = start + Ethernet.HeaderSize; at < header; at += Ethernet.TagSize) {
      const vlan = bytes.getUint16(at) & VLAN_MASK;
      if (vlan !== 0) vlans = (vlans << 12) | vlan;
    }
    const toHigh = bytes.getInt32(start);
    const toLow = bytes.getUint16(start + 4);
    const fromHigh = bytes.getInt32(start + Ethernet.Source);
    const fromLow = bytes.getUint16(start + Ethernet.Source + 4);
    const side = fromHigh < toHigh || (fromHigh === toHigh && fromLow < toLow) ? 0 : 1;
    // Only the first packet of discovery goes to a group address, and it has nothing to count.
    const isToGroup = (bytes.getUint8(start) & 1) === 1;
    if (isToGroup && (isDamaged || bytes.getUint16(header - 2) === EtherType.PppoeSession)) return;
    const place = placeOf(Carrier.Ethernet, vlans);
    const row =
      side === 0
        ? this.counts.rowOf(place, fromHigh, fromLow, toHigh, toLow, isToGroup)
        : this.counts.rowOf(place, toHigh, toLow, fromHigh, fromLow, isToGroup);
    this.begin(row, side, this.context.timeOf(frame), Encapsulation.None);
    if (isDamaged) this.fault(Tally.BadFcss);
    else this.pppoe(bytes, header, start + frame.captured, start + frame.length);
  }

  /** The frame's own header has been replaced by an Ethernet header. */
  serialFrame(frame: Frame): void {
    const { flags, serialProtocol } = frame;
    const side = flags & FrameFlag.Undirected ? NO_SIDE : flags & FrameFlag.SecondDirection ? 1 : 0;
    const row = this.counts.rowOf(placeOf(Carrier.Serial, 0), 0, 0, 0, 0);
    this.begin(row, side, this.context.timeOf(frame), Encapsulation.None);
    if (flags & FrameFlag.Damaged) this.fault(Tally.BadFcss);
    else if (flags & FrameFlag.BadAddress) this.fault(Tally.BadAddresses);
    else if (flags & FrameFlag.BadControl) this.fault(Tally.BadControls);
    else {
      const at = frame.start + Ethernet.HeaderSize;
      const size = frame.length - Ethernet.HeaderSize;
      this.count(serialProtocol, frame.bytes, at, frame.start + frame.captured, size, frame.serialHeaderSize);
    }
  }

  /** To be followed by one of `pppoe`, `ppp`, `count` and `fault`. */
  beginOnCircuit(circuit: number, direction: number, time: number, encapsulation: Encapsulation): void {
    this.begin(this.counts.rowOf(placeOf(Carrier.Circuit, circuit), 0, 0, 0, 0), direction, time, encapsulation);
  }

  /** `end` is that of what was captured, and `wireEnd` that of the frame, if it is known. */
  pppoe(bytes: DataView, header: number, end: number, wireEnd = Number.POSITIVE_INFINITY): void {
    if (bytes.getUint8(header) !== PPPOE_VERSION_AND_TYPE) return;
    const payload = header + PPPOE_HEADER_SIZE;
    const size = Math.min(bytes.getUint16(header + 4), wireEnd - payload);
    this.counts.entries[this.row * Entry.Doubles + Entry.Session] = bytes.getUint16(header + 2);
    if (bytes.getUint16(header - 2) === EtherType.PppoeSession) this.ppp(bytes, payload, end, size);
    else this.sendPacket(DISCOVERY, bytes, header, Math.min(end, payload + size));
  }

  /** A frame of `size` octets from its protocol field on. */
  ppp(bytes: DataView, at: number, end: number, size: number): void {
    if (at + 2 > end || size < 2) return;
    const fieldSize = bytes.getUint8(at) & 1 ? 1 : 2;
    const protocol = fieldSize === 1 ? bytes.getUint8(at) : bytes.getUint16(at);
    this.count(protocol, bytes, at + fieldSize, end, size - fieldSize, fieldSize);
  }

  /** The information field starts at `at` and has `size` octets. */
  count(protocol: number, bytes: DataView, at: number, end: number, size: number, headerSize: number): void {
    const { counts, row } = this;
    const { entries, limits } = counts;
    const side = this.side === 1 ? 1 : 0;
    const limit = limits[2 * row + side];
    if (limit !== 0 && size > limit) {
      this.fault(Tally.TooLongs);
      return;
    }
    const tallies = row * Entry.Doubles + Entry.Tallies + side * Tally.Count;
    entries[tallies + Tally.Frames]++;
    entries[tallies + Tally.Octets] += headerSize + size;
    if (isFollowed(protocol)) {
      if (protocol === Protocol.Lcp) this.learnLimit(bytes, at, Math.min(end, at + size));
      this.sendPacket(protocol, bytes, at, Math.min(end, at + size));
      return;
    }
    if (protocol < Protocol.FirstControl) {
      const entry = row * Entry.Doubles;
      entries[entry + Entry.HasData] = 1;
      entries[entry + Entry.DataSession] = entries[entry + Entry.Session];
      entries[entry + Entry.DataTime] = entries[entry + Entry.Time];
    }
    counts.hold(row);
    // Send a new link at once, so that links are numbered in the order of their first frames however flushes are timed.
    if (counts.isNew) counts.sendAll();
  }

  fault(kind: Tally): void {
    this.counts.entries[this.row * Entry.Doubles + Entry.Tallies + (this.side === 1 ? Tally.Count : 0) + kind]++;
    this.counts.hold(this.row);
  }

  private begin(row: number, side: number, time: number, encapsulation: Encapsulation): void {
    const { entries } = this.counts;
    const at = row * Entry.Doubles;
    this.row = row;
    this.side = side;
    entries[at + Entry.Side] = side;
    entries[at + Entry.Session] = NO_SESSION;
    entries[at + Entry.Time] = time;
    entries[at + Entry.Encapsulation] = encapsulation;
  }

  /** An end that acknowledges an MRU must keep to it, but every end accepts 1500 octets (RFC 1661, section 6.1). */
  private learnLimit(bytes: DataView, start: number, end: number): void {
    if (this.side === NO_SIDE || start + PACKET_HEADER_SIZE > end || bytes.getUint8(start) !== Code.ConfigureAck)
      return;
    let limit = DEFAULT_MRU;
    for (let at = start + PACKET_HEADER_SIZE; at + 4 <= end; at += Math.max(bytes.getUint8(at + 1), 2)) {
      if (bytes.getUint8(at) === LcpOption.Mru) limit = Math.max(limit, bytes.getUint16(at + 2));
    }
    this.counts.limits[2 * this.row + this.side] = limit;
  }

  private sendPacket(protocol: number, bytes: DataView, start: number, end: number): void {
    const { events } = this.context;
    const size = Math.min(end - start, MAX_PACKET);
    const messageWords = 2 * PacketField.Data + ((size + 3) >> 2);
    const at = events.reserve(messageWords);
    if (at === NO_ROOM) {
      this.counts.hold(this.row);
      return;
    }
    const { words, doubles } = events;
    this.counts.moveOut(this.row, at / 2);
    doubles[at / 2 + PacketField.Protocol] = protocol;
    doubles[at / 2 + PacketField.Size] = size;
    copyOctets(bytes, start, size, words, at + 2 * PacketField.Data);
    events.commit(PppEvent.Packet, messageWords);
  }
}
