import { IpProtocol } from "../../../codec/layers.ts";
import { Protocol } from "../../../codec/ppp.ts";
import { IPV6_HEADER_SIZE, ROUTER_ADVERTISEMENT, ROUTER_SOLICITATION } from "../../../codec/router-advertisement.ts";
import { Forwarding, NOT_FORWARDED } from "./forwarding.ts";
import { LINK_LOCAL, Sighting } from "./ppp-spec.ts";
import type { Sightings } from "./sightings.ts";

const IPV4_HEADER_SIZE = 20;
const TCP_HEADER_SIZE = 20;
const SYN = 0x02;
const MSS_OPTION = 2;
const ICMP = 1;
const ICMPV6 = 58;
const ICMP_UNREACHABLE = 3;
/** Path MTU discovery needs this code, so routers may send it regardless. */
const FRAGMENTATION_NEEDED = 4;
const ICMPV6_UNREACHABLE = 1;
/** A packet with this TTL has not been forwarded. */
const MAX_HOPS = 255;
/** In octets: a SYN with all its options is no longer. */
const SMALL_PACKET = 128;

/** The maximum segment size of the TCP segment at `start`, or 0 if it is no SYN or shows none. */
function mssOf(bytes: DataView, start: number, captured: number): number {
  if (start + TCP_HEADER_SIZE > captured || !(bytes.getUint8(start + 13) & SYN)) return 0;
  const end = Math.min(captured, start + 4 * (bytes.getUint8(start + 12) >> 4));
  for (let at = start + TCP_HEADER_SIZE; at + 4 <= end && bytes.getUint8(at) !== 0; ) {
    if (bytes.getUint8(at) === MSS_OPTION) return bytes.getUint8(at + 1) === 4 ? bytes.getUint16(at + 2) : 0;
    at += bytes.getUint8(at) === 1 ? 1 : Math.max(bytes.getUint8(at + 1), 2);
  }
  return 0;
}

/** Whether a packet that starts so may have something to show beyond its first ATM cell. */
export function isWorthReassembling(protocol: number, bytes: DataView, at: number, end: number): boolean {
  if (at + 10 > end) return false;
  if (protocol === Protocol.IPv4) {
    return bytes.getUint16(at + 2) <= SMALL_PACKET || bytes.getUint8(at + 9) === ICMP;
  }
  if (protocol !== Protocol.IPv6) return false;
  return IPV6_HEADER_SIZE + bytes.getUint16(at + 4) <= SMALL_PACKET || bytes.getUint8(at + 6) === ICMPV6;
}

/** Looks into the data of the links whose intent is about IP. A sender is twice its row, plus its side. */
export class Inspector {
  private readonly forwarding: Forwarding | undefined;

  constructor(
    readonly sightings: Sightings,
    followsForwarding: boolean,
  ) {
    this.forwarding = followsForwarding ? new Forwarding() : undefined;
  }

  /** The packet is captured up to `end`. Returns whether the main thread is to get all of it. */
  inspect(sender: number, protocol: number, bytes: DataView, at: number, end: number, time: number): boolean {
    const isCovered = this.sightings.covers(sender >> 1, time);
    if (protocol === Protocol.IPv4) {
      if (isCovered || this.forwarding) this.ipv4(sender, isCovered, bytes, at, end, time);
    } else if (isCovered && protocol === Protocol.Cdp) this.sightings.raise(sender, Sighting.Cdp, 1);
    else if (isCovered && protocol === Protocol.IPv6) return this.ipv6(sender, bytes, at, end);
    return false;
  }

  private ipv4(sender: number, isCovered: boolean, bytes: DataView, at: number, end: number, time: number): void {
    const { sightings } = this;
    if (at + 4 > end || bytes.getUint8(at) >> 4 !== 4) return;
    if (isCovered) sightings.raise(sender, Sighting.Ipv4Size, bytes.getUint16(at + 2));
    const payload = at + 4 * (bytes.getUint8(at) & 0xf);
    if (payload < at + IPV4_HEADER_SIZE || payload + 8 > end || (bytes.getUint16(at + 6) & 0x1fff) !== 0) return;
    const source = bytes.getInt32(at + 12);
    const before = this.forwarding?.senderBefore(sender, bytes, at, payload, time) ?? NOT_FORWARDED;
    if (before !== NOT_FORWARDED && sightings.covers(before >> 1, time)) {
      sightings.change(before, Sighting.Forwarded, source);
    }
    if (!isCovered) return;
    const transport = bytes.getUint8(at + 9);
    if (transport === IpProtocol.Tcp && bytes.getUint8(at + 8) !== MAX_HOPS) {
      sightings.raise(sender, Sighting.Ipv4Mss, mssOf(bytes, payload, end));
    } else if (transport === ICMP && bytes.getUint8(payload) === ICMP_UNREACHABLE) {
      if (bytes.getUint8(payload + 1) !== FRAGMENTATION_NEEDED)
        sightings.change(sender, Sighting.Ipv4Unreachable, source);
    }
  }

  private ipv6(sender: number, bytes: DataView, at: number, end: number): boolean {
    const { sightings } = this;
    const payload = at + IPV6_HEADER_SIZE;
    if (at >= end || bytes.getUint8(at) >> 4 !== 6) return false;
    sightings.raise(sender, Sighting.Ipv6, 1);
    if (payload >= end) return false;
    const transport = bytes.getUint8(at + 6);
    const isOwn = bytes.getUint8(at + 7) === MAX_HOPS;
    if (transport === IpProtocol.Tcp && !isOwn) sightings.raise(sender, Sighting.Ipv6Mss, mssOf(bytes, payload, end));
    if (transport !== ICMPV6) return false;
    const type = bytes.getUint8(payload);
    const isLinkLocal = (bytes.getUint16(at + 8) & 0xffc0) === 0xfe80;
    if (type === ICMPV6_UNREACHABLE) {
      sightings.change(sender, Sighting.Ipv6Unreachable, isLinkLocal ? LINK_LOCAL : bytes.getInt32(at + 20));
    } else if (type === ROUTER_SOLICITATION) sightings.send(sender, Sighting.Solicitation, 0);
    // Hosts discard any other advertisement (RFC 4861, section 6.1.2).
    return type === ROUTER_ADVERTISEMENT && isOwn && isLinkLocal;
  }
}
