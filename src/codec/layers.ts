// Finds a frame's way from its Ethernet header to its ports. A frame that is cut short is read as far as it goes.
import { Ethernet, EtherType, FIRST_ETHER_TYPE, isVlanTag } from "./ethernet.ts";
import { switchTagSize } from "./switch-tags.ts";

export const ABSENT = -1;

export enum IpProtocol {
  HopByHop = 0,
  Tcp = 6,
  Udp = 17,
  Routing = 43,
  Fragment = 44,
  Gre = 47,
  DestinationOptions = 60,
  Sctp = 132,
}

export enum Ipv4 {
  Source = 12,
  Destination = 16,
  HeaderSize = 20,
}

export enum Ipv6 {
  Source = 8,
  Destination = 24,
  HeaderSize = 40,
}

const SNAP_SIZE = 8;
/** Novell also sends IPX without any LLC header. */
const IPX_SAPS = 0xe0e0;
const PPPOE_SIZE = 6;
const PPP_IPV4 = 0x21;
const PPP_IPV6 = 0x57;
const CONTROL_WORD_SIZE = 4;
/** What a frame in a pseudowire must hold, unless a tag, to be told from other payloads that start with a zero. */
const PSEUDOWIRE_TYPES: readonly number[] = [
  EtherType.IPv4,
  EtherType.IPv6,
  EtherType.Arp,
  EtherType.Mpls,
  EtherType.PppoeSession,
];

/** What `decode` found in the last frame. Offsets are into the frame's DataView; what was not found is ABSENT. */
export class Layers {
  /** Of the outermost VLAN tag: the priority and the VLAN. */
  tagControl = ABSENT;
  /** Of what is beneath any tags, wrappers and SNAP header. IP in MPLS or PPPoE has its own EtherType here. */
  etherType = ABSENT;
  /** For LLC that carries no EtherType: the destination SAP, then the source SAP. */
  saps = ABSENT;
  network = ABSENT;
  /** 4 or 6 if both addresses are there, else 0. */
  ipVersion = 0;
  /** Where the IP packet ends by its own account, which may be beyond what was captured. */
  packetEnd = ABSENT;
  /** After any IPv6 extension headers. */
  protocol = ABSENT;
  /** ABSENT in a later fragment. */
  transport = ABSENT;
  isFragment = false;
  hasMoreFragments = false;
  /** The datagram's ID, if it is a fragment. */
  fragmentId = 0;
  sourcePort = ABSENT;
  destinationPort = ABSENT;
  /** Where the data of TCP, UDP or SCTP starts. */
  payload = ABSENT;

  /** The frame was `length` octets long, and `captured` of them are there. */
  decode(bytes: DataView, start: number, captured: number, length: number): void {
    this.tagControl = this.etherType = this.saps = this.network = this.packetEnd = ABSENT;
    this.protocol = this.transport = this.sourcePort = this.destinationPort = this.payload = ABSENT;
    this.ipVersion = 0;
    this.isFragment = this.hasMoreFragments = false;
    const end = start + captured;
    this.findNetwork(bytes, start + Ethernet.Type, end);
    if (this.etherType !== EtherType.IPv4 && this.etherType !== EtherType.IPv6) this.unwrap(bytes, end, start + length);

    if (this.etherType === EtherType.IPv4) this.decodeIpv4(bytes, end, start + length);
    else if (this.etherType === EtherType.IPv6) this.decodeIpv6(bytes, end, start + length);
    if (this.transport !== ABSENT) this.decodePorts(bytes, Math.min(end, this.packetEnd));
  }

  private findNetwork(bytes: DataView, first: number, end: number): void {
    for (let at = first; at + 2 <= end; ) {
      const type = bytes.getUint16(at);
      at += 2;
      if (isVlanTag(type)) {
        if (this.tagControl === ABSENT && at + 2 <= end) this.tagControl = bytes.getUint16(at);
        at += 2;
      } else if (type >= FIRST_ETHER_TYPE) {
        this.etherType = type;
        this.network = at;
        return;
      } else if (at + SNAP_SIZE <= end && carriesEtherType(bytes, at)) at += SNAP_SIZE - 2;
      else {
        if (at + 3 > end) return;
        const isRawIpx = bytes.getUint16(at) === 0xffff;
        this.saps = isRawIpx ? IPX_SAPS : bytes.getUint16(at);
        this.network = isRawIpx ? at : at + ((bytes.getUint8(at + 2) & 3) === 3 ? 3 : 4);
        return;
      }
    }
  }

  /** Goes through switch tags, MPLS and PPPoE. One whose payload was not captured stays the frame's protocol. */
  private unwrap(bytes: DataView, end: number, frameEnd: number): void {
    for (;;) {
      const { etherType, network } = this;
      let next = ABSENT;
      if (etherType === EtherType.PppoeSession) this.unwrapPppoe(bytes, end);
      else if (etherType === EtherType.Mpls || etherType === EtherType.MplsMulticast) {
        next = this.unwrapMpls(bytes, end, frameEnd);
      } else {
        const size = switchTagSize(etherType, bytes, network, end);
        if (size > 0) next = network + size;
      }
      if (next === ABSENT || next + 2 > end) return;
      this.etherType = this.network = ABSENT;
      this.findNetwork(bytes, next, end);
    }
  }

  /**
   * MPLS does not name its payload. It is taken for IP if both the version and the length fit. For an Ethernet frame
   * after a control word (RFC 4448), this returns where its EtherType is; else ABSENT.
   */
  private unwrapMpls(bytes: DataView, end: number, frameEnd: number): number {
    const at = skipMplsLabels(bytes, this.network, end);
    if (at + 6 > end) return ABSENT;
    const version = bytes.getUint8(at) >> 4;
    if (version === 4 && at + bytes.getUint16(at + 2) <= frameEnd) this.enter(EtherType.IPv4, at);
    if (version === 6 && at + Ipv6.HeaderSize + bytes.getUint16(at + 4) <= frameEnd) this.enter(EtherType.IPv6, at);
    return findPseudowireType(bytes, at, end);
  }

  private unwrapPppoe(bytes: DataView, end: number): void {
    const at = this.network + PPPOE_SIZE;
    if (at + 2 > end) return;
    const isCompressed = (bytes.getUint8(at) & 1) !== 0;
    const protocol = isCompressed ? bytes.getUint8(at) : bytes.getUint16(at);
    if (protocol !== PPP_IPV4 && protocol !== PPP_IPV6) return;
    this.enter(protocol === PPP_IPV4 ? EtherType.IPv4 : EtherType.IPv6, at + (isCompressed ? 1 : 2));
  }

  private enter(etherType: number, at: number): void {
    this.etherType = etherType;
    this.network = at;
  }

  private decodeIpv4(bytes: DataView, end: number, frameEnd: number): void {
    const at = this.network;
    if (at + 10 > end) return;
    const first = bytes.getUint8(at);
    const headerSize = 4 * (first & 0x0f);
    // A NIC that is to cut the packet into segments may leave its length 0.
    const size = bytes.getUint16(at + 2) || frameEnd - at;
    if (first >> 4 !== 4 || headerSize < Ipv4.HeaderSize || size < headerSize) return;
    this.packetEnd = at + size;
    this.protocol = bytes.getUint8(at + 9);
    if (at + Ipv4.HeaderSize <= end) this.ipVersion = 4;
    const fragment = bytes.getUint16(at + 6);
    if ((fragment & 0x1fff) === 0) this.transport = at + headerSize;
    if ((fragment & 0x3fff) === 0) return;
    this.isFragment = true;
    this.hasMoreFragments = (fragment & 0x2000) !== 0;
    this.fragmentId = bytes.getUint16(at + 4);
  }

  private decodeIpv6(bytes: DataView, captureEnd: number, frameEnd: number): void {
    let at = this.network;
    if (at + 7 > captureEnd || bytes.getUint8(at) >> 4 !== 6) return;
    const size = bytes.getUint16(at + 4);
    this.packetEnd = size === 0 ? frameEnd : at + Ipv6.HeaderSize + size;
    let next = bytes.getUint8(at + 6);
    at += Ipv6.HeaderSize;
    if (at <= captureEnd) this.ipVersion = 6;
    const end = Math.min(captureEnd, this.packetEnd);
    while (isExtensionHeader(next)) {
      if (at + 4 > end) return;
      const header = next;
      next = bytes.getUint8(at);
      if (header !== IpProtocol.Fragment) {
        at += 8 * (bytes.getUint8(at + 1) + 1);
        continue;
      }
      const fragment = bytes.getUint16(at + 2);
      this.hasMoreFragments = (fragment & 1) !== 0;
      this.isFragment = (fragment & 0xfff9) !== 0 && at + 8 <= end;
      if (this.isFragment) this.fragmentId = bytes.getInt32(at + 4);
      if (fragment >> 3 !== 0) {
        if (!isExtensionHeader(next)) this.protocol = next;
        return;
      }
      at += 8;
    }
    this.protocol = next;
    this.transport = at;
  }

  private decodePorts(bytes: DataView, end: number): void {
    const { protocol, transport } = this;
    if (transport + 4 > end) return;
    if (protocol === IpProtocol.Udp) this.payload = transport + 8;
    else if (protocol === IpProtocol.Sctp) this.payload = transport + 12;
    else if (protocol !== IpProtocol.Tcp) return;
    else if (transport + 13 <= end) this.payload = transport + 4 * (bytes.getUint8(transport + 12) >> 4);
    this.sourcePort = bytes.getUint16(transport);
    this.destinationPort = bytes.getUint16(transport + 2);
  }
}

export function skipMplsLabels(bytes: DataView, first: number, end: number): number {
  let at = first;
  while (at + 4 <= end && !(bytes.getUint8(at + 2) & 1)) at += 4;
  return at + 4;
}

/** Where the EtherType is, if the MPLS payload at `at` is a control word and an Ethernet frame; else ABSENT. */
export function findPseudowireType(bytes: DataView, at: number, end: number): number {
  const typeAt = at + CONTROL_WORD_SIZE + Ethernet.Type;
  if (typeAt + 2 > end || bytes.getUint8(at) >> 4 !== 0) return ABSENT;
  const type = bytes.getUint16(typeAt);
  const isFrame = PSEUDOWIRE_TYPES.includes(type) || isVlanTag(type) || switchTagSize(type, bytes, typeAt + 2, end) > 0;
  return isFrame ? typeAt : ABSENT;
}

/** A SNAP header with the OUI of RFC 1042 or of IEEE 802.1H. */
function carriesEtherType(bytes: DataView, at: number): boolean {
  const ouiEnd = bytes.getUint16(at + 4);
  return bytes.getUint32(at) === 0xaaaa_0300 && (ouiEnd === 0 || ouiEnd === 0xf8);
}

/** AH and ESP count as protocols of their own, as they do in IPv4. */
function isExtensionHeader(next: number): boolean {
  return (
    next === IpProtocol.HopByHop ||
    next === IpProtocol.Routing ||
    next === IpProtocol.Fragment ||
    next === IpProtocol.DestinationOptions
  );
}
