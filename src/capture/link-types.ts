// Gives frames of other links an Ethernet header, in place, so that everything after this knows one kind of frame.
import { Ethernet, EtherType } from "../codec/ethernet.ts";
import { Protocol } from "../codec/ppp.ts";
import { type Frame, FrameFlag, LinkType } from "./frame.ts";
import { APPLE_PKTAP, etherTypeOfFamily, removeNflog } from "./pseudo-headers.ts";

/** sll_pkttype of packet(7). */
export enum PacketType {
  Host = 0,
  Broadcast = 1,
  Multicast = 2,
  Outgoing = 4,
}

const CISCO_HDLC_SIZE = 4;

/** For pflog and NFLOG, the least: their headers tell their own size. */
const HEADER_SIZES = new Map<number, number>([
  [LinkType.BsdLoopback, 4],
  [LinkType.OpenBsdLoopback, 4],
  [LinkType.LinuxCooked, 16],
  [LinkType.LinuxCooked2, 20],
  [LinkType.CiscoHdlc, CISCO_HDLC_SIZE],
  [LinkType.Pflog, 4],
  [LinkType.Nflog, 4],
  [LinkType.RawIp, 0],
  [LinkType.RawIpOld, 0],
  [LinkType.RawIpOpenBsd, 0],
  [LinkType.RawIPv4, 0],
  [LinkType.RawIPv6, 0],
]);

const NAMES = new Map<number, string>([
  [1, "Ethernet"],
  [6, "Token Ring"],
  [8, "SLIP"],
  [9, "PPP"],
  [10, "FDDI"],
  [18, "Linux classical IP over ATM"],
  [50, "PPP in HDLC framing"],
  [104, "Cisco HDLC"],
  [105, "IEEE 802.11"],
  [106, "Linux classical IP over ATM"],
  [107, "Frame Relay"],
  [117, "pflog"],
  [119, "IEEE 802.11 with Prism header"],
  [123, "SunATM"],
  [127, "IEEE 802.11 with radiotap header"],
  [187, "Bluetooth HCI"],
  [189, "USB"],
  [192, "PPI"],
  [201, "Bluetooth HCI"],
  [204, "PPP with direction"],
  [220, "USB"],
  [227, "SocketCAN"],
  [239, "NFLOG"],
  [249, "USBPcap"],
  [253, "netlink"],
  [258, "pktap"],
  [LinkType.ErfTypes + 1, "packet over SONET"],
  [LinkType.ErfTypes + 3, "ATM cells"],
  [LinkType.ErfTypes + 4, "ATM AAL5"],
]);

export const COUNTED_LINK_TYPES = "Ethernet, Linux cooked, raw IP, BSD loopback, NFLOG, pflog, Cisco HDLC, PPP and ATM";

export type Medium = "ethernet" | "atm";

/** Of a link type that is counted. */
export function mediumOf(linkType: number): Medium {
  return linkType === LinkType.ErfCell || linkType === LinkType.ErfAal5 || linkType === LinkType.SunAtm
    ? "atm"
    : "ethernet";
}

export function isCounted(linkType: number): boolean {
  return (
    linkType === LinkType.Ethernet || HEADER_SIZES.has(linkType) || isSerial(linkType) || mediumOf(linkType) === "atm"
  );
}

/** Whether each of its records names the link type of the frame within. */
export function isEnvelope(linkType: number): boolean {
  return (
    linkType === LinkType.Erf || linkType === LinkType.Ppi || linkType === LinkType.Pktap || linkType === APPLE_PKTAP
  );
}

export function describeLinkType(linkType: number): string {
  const number = linkType >= LinkType.ErfTypes ? `ERF type ${linkType - LinkType.ErfTypes}` : `link type ${linkType}`;
  const name = NAMES.get(linkType);
  return name ? `${number} (${name})` : number;
}

/** Returns false for a link type that is not counted. */
export function convertToEthernet(frame: Frame): boolean {
  const { bytes, start } = frame;
  const linkType = holdsCiscoHdlc(frame) ? LinkType.CiscoHdlc : frame.linkType;
  if (isSerial(linkType)) {
    convertSerial(frame);
    return true;
  }
  const size = HEADER_SIZES.get(linkType);
  if (size === undefined) return false;
  if (frame.captured < Math.max(size, 1)) {
    replaceHeader(frame, size, 0, PacketType.Host);
  } else if (linkType === LinkType.LinuxCooked) {
    replaceHeader(frame, size, bytes.getUint16(start + 14), bytes.getUint16(start));
  } else if (linkType === LinkType.LinuxCooked2) {
    replaceHeader(frame, size, bytes.getUint16(start), bytes.getUint8(start + 10));
  } else if (linkType === LinkType.CiscoHdlc) {
    replaceHeader(frame, size, bytes.getUint16(start + 2), PacketType.Host);
  } else if (linkType === LinkType.Pflog) {
    // | length, without its padding to four octets | address family | ... |
    const padded = (bytes.getUint8(start) + 3) & ~3;
    replaceHeader(frame, Math.max(padded, size), etherTypeOfFamily(bytes.getUint8(start + 1)), PacketType.Host);
  } else if (linkType === LinkType.Nflog) {
    replaceHeader(frame, 0, removeNflog(frame), PacketType.Host);
  } else if (size === 0) {
    const version = bytes.getUint8(start) >> 4;
    replaceHeader(frame, size, version === 4 ? EtherType.IPv4 : version === 6 ? EtherType.IPv6 : 0, PacketType.Host);
  } else {
    // The address family is a small number, in the byte order of whichever machine wrote it.
    const family = bytes.getUint8(start) | bytes.getUint8(start + 3);
    replaceHeader(frame, size, etherTypeOfFamily(family), PacketType.Host);
  }
  return true;
}

/** PPP's link types may hold Cisco's framing instead: the address 0x0f or 0x8f, and the control octet 0. */
function holdsCiscoHdlc({ bytes, start, captured, linkType }: Frame): boolean {
  const mayHold = linkType === LinkType.PppHdlc || linkType === LinkType.Ppp;
  return mayHold && captured >= 2 && (bytes.getUint16(start) & 0x7fff) === 0x0f00;
}

function isSerial(linkType: number): boolean {
  return linkType === LinkType.Ppp || linkType === LinkType.PppHdlc || linkType === LinkType.PppWithDirection;
}

const ALL_STATIONS = 0xff;
const UNNUMBERED_INFORMATION = 0x03;

/** | direction, in one link type | address, control, unless compressed | protocol, of one octet or two | */
function convertSerial(frame: Frame): void {
  const { bytes, start } = frame;
  const end = start + frame.captured;
  const first = frame.linkType === LinkType.PppWithDirection ? start + 1 : start;
  let flags = FrameFlag.Serial;
  if (first === start) flags |= FrameFlag.Undirected;
  else if (start < end && bytes.getUint8(start) !== 0) flags |= FrameFlag.SecondDirection;

  let at = first;
  const address = at + 2 <= end ? bytes.getUint8(at) : 0;
  const hasControl = at + 2 <= end && bytes.getUint8(at + 1) === UNNUMBERED_INFORMATION;
  if (address === ALL_STATIONS) {
    if (!hasControl) flags |= FrameFlag.BadControl;
    at += 2;
  } else if (hasControl && address !== 0) flags |= FrameFlag.BadAddress;

  // A frame that ends before its protocol carries nothing that is known.
  let protocol: number = Protocol.FirstControl;
  if (at < end && bytes.getUint8(at) & 1) protocol = bytes.getUint8(at++);
  else if (at + 2 <= end) {
    protocol = bytes.getUint16(at);
    at += 2;
  }
  const type =
    protocol === Protocol.IPv4 ? EtherType.IPv4 : protocol === Protocol.IPv6 ? EtherType.IPv6 : EtherType.Ppp;
  replaceHeader(frame, at - start, type, PacketType.Host);
  frame.flags |= flags;
  frame.serialProtocol = protocol;
  frame.serialHeaderSize = at - first;
}

/** An IP packet that has come without a header of its link, or has lost it, counts as raw IP. */
function keepOwnHeader(frame: Frame, size: number, etherType: number): void {
  const { bytes, start, linkType, ownHeader } = frame;
  const isBare = linkType === LinkType.Ethernet || linkType === LinkType.Nflog;
  const isIp = etherType === EtherType.IPv4 || etherType === EtherType.IPv6;
  const isOldRawIp = linkType === LinkType.RawIpOld || linkType === LinkType.RawIpOpenBsd;
  frame.ownLinkType = isOldRawIp || (isBare && isIp) ? LinkType.RawIp : isBare ? LinkType.Ethernet : linkType;
  frame.ownHeaderSize = isBare ? 0 : Math.min(size, frame.captured);
  for (let i = 0; i < frame.ownHeaderSize; i++) ownHeader[i] = bytes.getUint8(start + i);
}

/** Replaces the frame's first `size` octets with an Ethernet header. */
export function replaceHeader(frame: Frame, size: number, etherType: number, packetType: number): void {
  keepOwnHeader(frame, size, etherType);
  const { bytes } = frame;
  const start = frame.start + Math.min(size, frame.captured) - Ethernet.HeaderSize;
  const isBroadcast = packetType === PacketType.Broadcast;
  bytes.setInt32(start, isBroadcast ? -1 : packetType === PacketType.Multicast ? 0x0100_0000 : 0);
  bytes.setInt32(start + 4, isBroadcast ? -0x1_0000 : 0);
  bytes.setInt32(start + 8, 0);
  bytes.setUint16(start + Ethernet.Type, etherType);
  frame.start = start;
  frame.captured = Math.max(frame.captured - size, 0) + Ethernet.HeaderSize;
  frame.length = Math.max(frame.length - size, 0) + Ethernet.HeaderSize;
  frame.linkType = LinkType.Ethernet;
  frame.flags = (frame.flags & FrameFlag.Damaged) | FrameFlag.MadeUpHeader;
}
