import { type Frame, FrameFlag } from "../../../capture/frame.ts";
import { Ethernet, EtherType, isVlanTag, VLAN_MASK } from "../../../codec/ethernet.ts";
import { Fragment } from "../../../codec/multilink.ts";
import {
  Code,
  DEFAULT_MRU,
  isFollowed,
  LcpOption,
  PACKET_HEADER_SIZE,
  PPPOE_HEADER_SIZE,
  Protocol,
  protocolAt,
  protocolSizeAt,
} from "../../../codec/ppp.ts";
import type { FrameContext } from "../../../engine/analyser.ts";
import { copyOctets } from "../../../memory/copy-octets.ts";
import { NO_ROOM } from "../../../memory/ring.ts";
import { ControlFragments } from "./control-fragments.ts";
import { Inspector, isWorthReassembling } from "./inspector.ts";
import { LinkCounts } from "./link-counts.ts";
import {
  Carrier,
  DISCOVERY,
  Encapsulation,
  Entry,
  type Inspection,
  MAX_PACKET,
  NO_SESSION,
  NO_SIDE,
  PacketField,
  PppEvent,
  placeOf,
  SHORT_FRAGMENT,
  SIGHTING,
  type Sighting,
  Tally,
} from "./ppp-spec.ts";
import { Sightings } from "./sightings.ts";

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
  /** Given while some link's intent is about its data. */
  private inspector: Inspector | undefined = undefined;
  private readonly fragments = new ControlFragments();
  private readonly sighting = new DataView(new ArrayBuffer(8));

  constructor(private readonly context: Pick<FrameContext, "events" | "timeOf">) {}

  private get counts(): LinkCounts {
    this.held ??= new LinkCounts(this.context.events);
    return this.held;
  }

  private get time(): number {
    return this.counts.entries[this.row * Entry.Doubles + Entry.Time];
  }

  configure(inspection: Inspection | undefined): void {
    const sightings = inspection && new Sightings(inspection, this.counts.entries, this.sendSighting.bind(this));
    this.inspector = sightings && new Inspector(sightings, inspection.followsForwarding);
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
    const fieldSize = protocolSizeAt(bytes, at);
    this.count(protocolAt(bytes, at), bytes, at + fieldSize, end, size - fieldSize, fieldSize);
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
      if (protocol === Protocol.Lcp) this.learnOptions(bytes, at, Math.min(end, at + size));
      this.sendPacket(protocol, bytes, at, Math.min(end, at + size));
      return;
    }
    if (protocol < Protocol.FirstControl) {
      const entry = row * Entry.Doubles;
      entries[entry + Entry.HasData] = 1;
      entries[entry + Entry.DataSession] = entries[entry + Entry.Session];
      entries[entry + Entry.DataTime] = entries[entry + Entry.Time];
      if (this.looksInto(protocol)) this.lookInto(protocol, bytes, at, Math.min(end, at + size));
    }
    counts.hold(row);
    // Send a new link at once, so that links are numbered in the order of their first frames however flushes are timed.
    if (counts.isNew) counts.sendAll();
  }

  /** Whether data frames of a protocol may be more than counted. */
  looksInto(protocol: number): boolean {
    return protocol === Protocol.Multilink || this.inspector !== undefined;
  }

  /** Whether `lookInto` needs more of a data frame than its start, whose information field is at `at`. */
  needsWhole(protocol: number, bytes: DataView, at: number, end: number): boolean {
    if (protocol !== Protocol.Multilink) {
      return (
        this.inspector?.sightings.covers(this.row, this.time) === true && isWorthReassembling(protocol, bytes, at, end)
      );
    }
    if (at + Fragment.LongHeaderSize > end) return false;
    return this.fragments.includes(bytes, at, end, this.fragmentHeaderSize(bytes, at), this.time);
  }

  /** Passes on what the main thread needs of a data frame, whose information field is captured from `at` to `end`. */
  lookInto(protocol: number, bytes: DataView, at: number, end: number): void {
    if (protocol === Protocol.Multilink) this.fragment(bytes, at, end);
    else if (
      this.side !== NO_SIDE &&
      this.inspector?.inspect(2 * this.row + this.side, protocol, bytes, at, end, this.time)
    ) {
      this.sendPacket(protocol, bytes, at, end);
    }
  }

  fault(kind: Tally): void {
    this.counts.entries[this.row * Entry.Doubles + Entry.Tallies + (this.side === 1 ? Tally.Count : 0) + kind]++;
    this.counts.hold(this.row);
  }

  private fragmentHeaderSize(bytes: DataView, at: number): number {
    const hasAgreed = this.counts.sendsShortHeaders[2 * this.row + Math.max(this.side, 0)] === 1;
    return hasAgreed || bytes.getUint8(at) & Fragment.Reserved ? Fragment.ShortHeaderSize : Fragment.LongHeaderSize;
  }

  private fragment(bytes: DataView, at: number, end: number): void {
    const headerSize = at < end ? this.fragmentHeaderSize(bytes, at) : Fragment.LongHeaderSize;
    const payload = at + headerSize;
    if (payload > end) return;
    if (this.fragments.includes(bytes, at, end, headerSize, this.time)) {
      this.fragments.awaitNext(bytes, at, headerSize, this.time);
      this.sendPacket(headerSize === Fragment.ShortHeaderSize ? SHORT_FRAGMENT : Protocol.Multilink, bytes, at, end);
    } else if (this.inspector && bytes.getUint8(at) & Fragment.Begins && payload + 2 <= end) {
      const protocol = protocolAt(bytes, payload);
      if (protocol !== Protocol.Multilink)
        this.lookInto(protocol, bytes, payload + protocolSizeAt(bytes, payload), end);
    }
  }

  private begin(row: number, side: number, time: number, encapsulation: Encapsulation): void {
    const { entries } = this.counts;
    const at = row * Entry.Doubles;
    this.row = row;
    this.side = side;
    if (this.counts.isNew) this.inspector?.sightings.forget(row);
    entries[at + Entry.Side] = side;
    entries[at + Entry.Session] = NO_SESSION;
    entries[at + Entry.Time] = time;
    entries[at + Entry.Encapsulation] = encapsulation;
  }

  /** An end that acknowledges an MRU must keep to it, but every end accepts 1500 octets (RFC 1661, section 6.1). */
  private learnOptions(bytes: DataView, start: number, end: number): void {
    if (start + PACKET_HEADER_SIZE > end || bytes.getUint8(start) !== Code.ConfigureAck) return;
    const { counts, row, side } = this;
    let limit = DEFAULT_MRU;
    let isShort = false;
    for (let at = start + PACKET_HEADER_SIZE; at + 2 <= end; at += Math.max(bytes.getUint8(at + 1), 2)) {
      if (bytes.getUint8(at) === LcpOption.Mru && at + 4 <= end) limit = Math.max(limit, bytes.getUint16(at + 2));
      isShort ||= bytes.getUint8(at) === LcpOption.ShortSequence;
    }
    if (side !== NO_SIDE) counts.limits[2 * row + side] = limit;
    counts.sendsShortHeaders[2 * row + Math.max(side, 0)] = Number(isShort);
    this.inspector?.sightings.forget(row);
  }

  /** A sender is twice its row, plus its side. It need not be that of the current frame. */
  private sendSighting(sender: number, sighting: Sighting, value: number): void {
    const { row } = this;
    this.row = sender >> 1;
    this.counts.entries[this.row * Entry.Doubles + Entry.Side] = sender & 1;
    this.sighting.setUint8(0, sighting);
    this.sighting.setInt32(1, value);
    this.sendPacket(SIGHTING, this.sighting, 0, 5);
    this.row = row;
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
