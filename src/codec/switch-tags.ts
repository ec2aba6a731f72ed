// What switches put between a frame's addresses and its own EtherType, other than VLAN tags.
import { Ethernet, isVlanTag } from "./ethernet.ts";

export enum SwitchTag {
  MacSec = 0x88e5,
  /** The I-TAG of IEEE 802.1ah. */
  MacInMac = 0x88e7,
  FabricPath = 0x8903,
  TrustSec = 0x8909,
  VnTag = 0x8926,
  /** The E-TAG of IEEE 802.1BR. */
  PortExtender = 0x893f,
  Arista = 0xd28b,
}

/** The TCI of IEEE 802.1AE, section 9.5. */
enum MacSecFlag {
  Version = 0x80,
  HasChannelId = 0x20,
  Encrypted = 0x08,
  Changed = 0x04,
}

const ARISTA_TIMESTAMP = 1;
const INNER_ADDRESSES = 2 * Ethernet.AddressSize;

/** The octets between an EtherType, which ends at `at`, and the next one. 0 if it is no tag that can be seen through. */
export function switchTagSize(type: number, bytes: DataView, at: number, end: number): number {
  switch (type) {
    case SwitchTag.VnTag:
      return 4;
    case SwitchTag.PortExtender:
    case SwitchTag.TrustSec:
      return 6;
    case SwitchTag.FabricPath:
      return 2 + INNER_ADDRESSES;
    case SwitchTag.MacInMac:
      return 4 + INNER_ADDRESSES;
    case SwitchTag.MacSec:
      return at < end ? macSecSize(bytes.getUint8(at)) : 0;
    case SwitchTag.Arista:
      return at + 4 <= end ? aristaSize(bytes, at) : 0;
    default:
      return 0;
  }
}

/** | TCI | short length | packet number (4) | channel ID (8), if flagged | */
function macSecSize(flags: number): number {
  if (flags & (MacSecFlag.Version | MacSecFlag.Encrypted | MacSecFlag.Changed)) return 0;
  return flags & MacSecFlag.HasChannelId ? 14 : 6;
}

/** | subtype (2) | time scale | format, 4 bits; hardware, 4 bits | a timestamp of 8 octets (format 1) or 6 (format 2) | */
function aristaSize(bytes: DataView, at: number): number {
  if (bytes.getUint16(at) !== ARISTA_TIMESTAMP) return 0;
  const format = bytes.getUint8(at + 3) >> 4;
  return format === 1 ? 12 : format === 2 ? 10 : 0;
}

/** The octets of switch tags after a frame's addresses, and of the VLAN tags among them if `withVlanTags`. */
export function sizeOfTags(bytes: DataView, start: number, end: number, withVlanTags: boolean): number {
  const first = start + Ethernet.Type;
  let at = first;
  while (at + 2 <= end) {
    const type = bytes.getUint16(at);
    const size = withVlanTags && isVlanTag(type) ? 2 : switchTagSize(type, bytes, at + 2, end);
    if (size === 0) break;
    at += 2 + size;
  }
  return Math.max(Math.min(at, end) - first, 0);
}
