// The headers of tunnels, and of those in which remote mirrors arrive.
import { EtherType, VLAN_MASK } from "./ethernet.ts";
import { ABSENT, Ipv4, Ipv6 } from "./layers.ts";

/** The protocol type by which GRE and Geneve name a whole Ethernet frame. */
export const BRIDGED_ETHERNET = 0x6558;
export const GENEVE_PORT = 6081;
export const GTP_U_PORT = 2152;

export type TunnelName = "ERSPAN" | "GRE" | "VXLAN" | "Geneve" | "GTP-U" | "TZSP";

enum GreFlag {
  Checksum = 0x8000,
  Routing = 0x4000,
  Key = 0x2000,
  Sequence = 0x1000,
  Version = 0x0007,
}

enum GreType {
  ErspanIAndII = 0x88be,
  ErspanIII = 0x22eb,
}

enum ErspanFrameType {
  Ethernet = 0,
  Ip = 2,
}

enum VxlanFlag {
  NetworkId = 0x08,
  /** Of the Generic Protocol Extension. */
  NextProtocol = 0x04,
}

/** 3GPP TS 29.281, section 5.1. */
enum Gtp {
  VersionAndTypeMask = 0xf0,
  Version1 = 0x30,
  HasOptionalFields = 0x07,
  HasExtension = 0x04,
  UserPacket = 0xff,
}

enum TzspTag {
  Padding,
  End,
}

const ERSPAN_TRUNCATED = 0x0400;
const ERSPAN_PRIORITY = 0xe000;
/** By VXLAN's next protocol. */
const VXLAN_PAYLOADS = [ABSENT, EtherType.IPv4, EtherType.IPv6, BRIDGED_ETHERNET];

/** Each `read` method takes a header from `start`, reads nothing from `end` on, and says whether it found a payload. */
export class TunnelHeader {
  name: TunnelName = "GRE";
  /** Where the payload starts, which may be beyond what was captured. */
  payload = ABSENT;
  /** BRIDGED_ETHERNET, or the EtherType of a bare packet. */
  payloadType = ABSENT;
  /** The priority and the VLAN that ERSPAN names, as in a VLAN tag. */
  tagControl = ABSENT;
  /** Whether ERSPAN says that it has cut the frame short. */
  isTruncated = false;

  readGre(bytes: DataView, start: number, end: number): boolean {
    if (start + 4 > end) return false;
    const flags = bytes.getUint16(start);
    if (flags & (GreFlag.Routing | GreFlag.Version)) return false;
    const hasSequence = (flags & GreFlag.Sequence) !== 0;
    const at = start + 4 + (flags & GreFlag.Checksum ? 4 : 0) + (flags & GreFlag.Key ? 4 : 0) + (hasSequence ? 4 : 0);
    const type = bytes.getUint16(start + 2);
    if (type === GreType.ErspanIII) return this.readErspanIII(bytes, at, end);
    if (type !== GreType.ErspanIAndII) return !isToOwnLink(type, bytes, at, end) && this.found("GRE", at, type);
    // Type I has neither a sequence number nor a header.
    if (!hasSequence) return this.found("ERSPAN", at, BRIDGED_ETHERNET);
    return at + 8 <= end && this.foundInErspan(bytes, at, at + 8, BRIDGED_ETHERNET);
  }

  readVxlan(bytes: DataView, start: number, end: number): boolean {
    if (start + 8 > end) return false;
    const flags = bytes.getUint8(start);
    if (!(flags & VxlanFlag.NetworkId)) return false;
    const type = flags & VxlanFlag.NextProtocol ? VXLAN_PAYLOADS[bytes.getUint8(start + 3)] : BRIDGED_ETHERNET;
    return this.found("VXLAN", start + 8, type ?? ABSENT);
  }

  /** RFC 8926, section 3.4: | version, 2 bits; option words, 6 | control bit, ... | protocol type (2) | network (4) | */
  readGeneve(bytes: DataView, start: number, end: number): boolean {
    if (start + 8 > end || bytes.getUint16(start) & 0xc080) return false;
    return this.found("Geneve", start + 8 + 4 * bytes.getUint8(start), bytes.getUint16(start + 2));
  }

  readGtp(bytes: DataView, start: number, end: number): boolean {
    if (start + 8 > end) return false;
    const flags = bytes.getUint8(start);
    if ((flags & Gtp.VersionAndTypeMask) !== Gtp.Version1 || bytes.getUint8(start + 1) !== Gtp.UserPacket) return false;
    let at = start + (flags & Gtp.HasOptionalFields ? 12 : 8);
    // Each header ends in the type of the next extension, which starts with its length in words.
    while (flags & Gtp.HasExtension && at < end && bytes.getUint8(at - 1) !== 0) {
      if (bytes.getUint8(at) === 0) return false;
      at += 4 * bytes.getUint8(at);
    }
    return this.found("GTP-U", at, ipTypeAt(bytes, at, end));
  }

  readTzsp(bytes: DataView, start: number, end: number): boolean {
    // Version 1, a frame that was received or is to be sent, and Ethernet.
    if (start + 4 > end || (bytes.getUint32(start) & 0xfffe_ffff) !== 0x0100_0001) return false;
    for (let at = start + 4; at < end; ) {
      const tag = bytes.getUint8(at++);
      if (tag === TzspTag.End) return this.found("TZSP", at, BRIDGED_ETHERNET);
      if (tag !== TzspTag.Padding && at < end) at += 1 + bytes.getUint8(at);
    }
    return false;
  }

  private readErspanIII(bytes: DataView, start: number, end: number): boolean {
    if (start + 12 > end) return false;
    const last = bytes.getUint16(start + 10);
    const at = start + 12 + (last & 1 ? 8 : 0);
    const frameType = (last >> 10) & 0x1f;
    if (frameType === ErspanFrameType.Ip) return this.foundInErspan(bytes, start, at, ipTypeAt(bytes, at, end));
    return frameType === ErspanFrameType.Ethernet && this.foundInErspan(bytes, start, at, BRIDGED_ETHERNET);
  }

  /** Types II and III both start: | version, 4 bits; VLAN, 12 | priority, 3; -, 2; truncated, 1; session, 10 | */
  private foundInErspan(bytes: DataView, header: number, payload: number, type: number): boolean {
    if (!this.found("ERSPAN", payload, type)) return false;
    const vlan = bytes.getUint16(header) & VLAN_MASK;
    const second = bytes.getUint16(header + 2);
    if (vlan !== 0) this.tagControl = (second & ERSPAN_PRIORITY) | vlan;
    this.isTruncated = (second & ERSPAN_TRUNCATED) !== 0;
    return true;
  }

  private found(name: TunnelName, payload: number, type: number): boolean {
    this.name = name;
    this.payload = payload;
    this.payloadType = type;
    this.tagControl = ABSENT;
    this.isTruncated = false;
    return type === BRIDGED_ETHERNET || type === EtherType.IPv4 || type === EtherType.IPv6 || type === EtherType.Mpls;
  }
}

/**
 * Whether a packet goes to a link-local group (224.0.0.0/24, ff02::/16). In GRE that is the routing protocol between the
 * tunnel's own ends, which runs beside a mirror and is no part of it.
 */
function isToOwnLink(type: number, bytes: DataView, at: number, end: number): boolean {
  if (type === EtherType.IPv6) return at + Ipv6.HeaderSize <= end && bytes.getUint16(at + Ipv6.Destination) === 0xff02;
  return (
    type === EtherType.IPv4 && at + Ipv4.HeaderSize <= end && bytes.getUint32(at + Ipv4.Destination) >>> 8 === 0xe0_0000
  );
}

function ipTypeAt(bytes: DataView, at: number, end: number): number {
  const version = at < end ? bytes.getUint8(at) >> 4 : 0;
  return version === 4 ? EtherType.IPv4 : version === 6 ? EtherType.IPv6 : ABSENT;
}
