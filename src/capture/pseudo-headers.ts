// Headers that capture programs put in front of a packet. The layouts are those of tcpdump.org's list of link types.
import { EtherType } from "../codec/ethernet.ts";
import { type Frame, FrameFlag, LinkType } from "./frame.ts";

/** macOS writes pktap under this number, which elsewhere is USER2, for private use. */
export const APPLE_PKTAP = 149;

const PPI_SIZE = 8;
const PPI_IS_ALIGNED = 1;
const PPI_ETHERNET_FIELD = 9;
const PKTAP_FIXED_SIZE = 12;
const PKTAP_HOLDS_PACKET = 1;

const AF_INET = 2;
/** AF_INET6 on Linux, Windows, NetBSD and OpenBSD, FreeBSD, and macOS. */
const AF_INET6 = [10, 23, 24, 28, 30];

enum NflogAttribute {
  PacketHeader = 1,
  Payload = 9,
}

/** 0 for a family other than IP's. */
export function etherTypeOfFamily(family: number): number {
  return family === AF_INET ? EtherType.IPv4 : AF_INET6.includes(family) ? EtherType.IPv6 : 0;
}

/** Narrows a PPI or pktap frame to the frame within, of whatever link type. A malformed one stays as it is. */
export function removeEnvelope(frame: Frame): void {
  if (frame.linkType === LinkType.Ppi) removePpi(frame);
  else if (frame.linkType === LinkType.Pktap || frame.linkType === APPLE_PKTAP) removePktap(frame);
}

/** Little-endian: | version | flags | length (2) | link type (4) | fields of | type (2) | length (2) | value | | */
function removePpi(frame: Frame): void {
  const { bytes, start, captured } = frame;
  if (captured < PPI_SIZE || bytes.getUint8(start) !== 0) return;
  const size = bytes.getUint16(start + 2, true);
  if (size < PPI_SIZE || size > captured) return;
  const padding = bytes.getUint8(start + 1) & PPI_IS_ALIGNED ? 3 : 0;
  for (let at = start + PPI_SIZE; at + 12 <= start + size; ) {
    if (bytes.getUint16(at, true) === PPI_ETHERNET_FIELD) {
      // A word of flags and a word of errors. The lowest bit of each is about the FCS.
      if (bytes.getUint8(at + 4) & 1) frame.flags |= FrameFlag.DeclaresFcs;
      if (bytes.getUint8(at + 8) & 1) frame.flags |= FrameFlag.Damaged;
    }
    at += 4 + ((bytes.getUint16(at + 2, true) + padding) & ~padding);
  }
  narrow(frame, size, bytes.getUint32(start + 4, true));
}

/** In the writer's byte order: | length (4) | record type (4) | link type (4) | interface and process | */
function removePktap(frame: Frame): void {
  const { bytes, start, captured } = frame;
  if (captured < PKTAP_FIXED_SIZE) return;
  const little = bytes.getUint32(start + 4, true) === PKTAP_HOLDS_PACKET;
  const size = bytes.getUint32(start, little);
  if (bytes.getUint32(start + 4, little) !== PKTAP_HOLDS_PACKET || size < PKTAP_FIXED_SIZE || size > captured) return;
  narrow(frame, size, bytes.getUint32(start + 8, little));
}

function narrow(frame: Frame, size: number, linkType: number): void {
  // Link types from here up are the probe's own, and not valid in a file.
  if (linkType >= LinkType.ErfTypes) return;
  frame.start += size;
  frame.captured -= size;
  frame.length -= size;
  frame.linkType = linkType;
}

/**
 * Narrows an NFLOG frame to its packet, which is empty if none was logged, and returns the packet's EtherType or 0.
 *
 *   | family | version | group (2) | attributes of | length (2) | type (2) | value, padded to four octets | |
 */
export function removeNflog(frame: Frame): number {
  const { bytes, start } = frame;
  const end = start + frame.captured;
  let etherType = start < end ? etherTypeOfFamily(bytes.getUint8(start)) : 0;
  for (let at = start + 4; at + 4 <= end; ) {
    // Attributes are in the byte order of the machine that logged them, which shows in their type: it is under 256.
    // The type's top two bits are netlink's flags.
    const little = (bytes.getUint8(at + 3) & 0x3f) === 0;
    const size = bytes.getUint16(at, little);
    const type = bytes.getUint16(at + 2, little);
    if (size < 4) break;
    if (type === NflogAttribute.PacketHeader && at + 6 <= end) etherType ||= bytes.getUint16(at + 4);
    if (type === NflogAttribute.Payload) {
      frame.length = Math.min(size, start + frame.length - at) - 4;
      frame.start = at + 4;
      frame.captured = Math.min(frame.length, end - frame.start);
      return etherType;
    }
    at += (size + 3) & ~3;
  }
  frame.captured = frame.length = 0;
  return etherType;
}
