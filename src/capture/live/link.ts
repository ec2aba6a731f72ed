// Reads an interface's state from the kernel's RTM_NEWLINK message (rtnetlink(7)).
import { addon, errnoName } from "../addon.ts";

enum Header {
  HardwareType = 18,
  Index = 20,
  Flags = 24,
  Attributes = 32,
}

enum Attribute {
  Address = 1,
  Mtu = 4,
  Peer = 5,
  LinkInfo = 18,
  Statistics = 23,
  PeerNamespace = 37,
}

/** IFLA_INFO_KIND, within LinkInfo. */
const KIND = 1;

/** Places in struct rtnl_link_stats64. */
enum Statistic {
  TransmitDrops = 7,
  Collisions = 9,
  LengthErrors = 10,
  OverErrors = 11,
  CrcErrors = 12,
  FrameErrors = 13,
  FifoErrors = 14,
  MissedErrors = 15,
}

const IFF_UP = 0x1;
const IFF_LOWER_UP = 0x1_0000;
const ARPHRD_ETHER = 1;
const ARPHRD_LOOPBACK = 772;
const MAX_NAME_LENGTH = 15;

/** Frames that the NIC kept from us, as running totals. */
export interface NicCounts {
  readonly lost: number;
  readonly crcErrors: number;
  /** Those of the last that did not end on an octet. */
  readonly alignmentErrors: number;
  readonly lengthErrors: number;
  readonly collisions: number;
}

export interface KernelLink {
  readonly index: number;
  readonly isLoopback: boolean;
  readonly hasEthernetHeader: boolean;
  readonly isVirtual: boolean;
  readonly isEnabled: boolean;
  readonly hasCarrier: boolean;
  readonly mtu: number;
  readonly address: Uint8Array;
  readonly counts: NicCounts;
  readonly transmitDrops: number;
  /** Where the other end of a veth pair is. The namespace's ID is -1 for this one. */
  readonly peer: { readonly index: number; readonly namespaceId: number } | undefined;
}

/** Undefined if there is no such interface. */
export function queryLink(name: string): KernelLink | undefined {
  if (name === "" || Buffer.byteLength(name) > MAX_NAME_LENGTH) return undefined;
  try {
    return parseLink(Buffer.from(addon().queryLink(name)));
  } catch (error) {
    if (errnoName(error) === "ENODEV") return undefined;
    throw error;
  }
}

/** The other end of a veth pair. Undefined if there is none, or the kernel does not show it. */
export function queryPeer({ peer }: KernelLink): KernelLink | undefined {
  try {
    return peer && parseLink(Buffer.from(addon().queryLinkAt(peer.index, peer.namespaceId)));
  } catch (error) {
    if (errnoName(error) === undefined) throw error;
    return undefined;
  }
}

function parseAttributes(bytes: Buffer = Buffer.alloc(0)): Map<number, Buffer> {
  const attributes = new Map<number, Buffer>();
  for (let at = 0; at + 4 <= bytes.length; ) {
    const size = Math.max(bytes.readUInt16LE(at), 4);
    attributes.set(bytes.readUInt16LE(at + 2) & 0x3fff, bytes.subarray(at + 4, at + size));
    at += (size + 3) & ~3;
  }
  return attributes;
}

export function parseLink(message: Buffer): KernelLink {
  const attributes = parseAttributes(message.subarray(Header.Attributes));
  const kind = parseAttributes(attributes.get(Attribute.LinkInfo)).get(KIND)?.toString("latin1");
  const peerIndex = attributes.get(Attribute.Peer)?.readInt32LE();
  const namespaceId = attributes.get(Attribute.PeerNamespace)?.readInt32LE() ?? -1;
  const statistic = (position: Statistic): number =>
    Number(attributes.get(Attribute.Statistics)?.readBigUInt64LE(8 * position) ?? 0);
  const hardwareType = message.readUInt16LE(Header.HardwareType);
  const flags = message.readUInt32LE(Header.Flags);
  const isLoopback = hardwareType === ARPHRD_LOOPBACK;
  return {
    index: message.readInt32LE(Header.Index),
    isLoopback,
    hasEthernetHeader: isLoopback || hardwareType === ARPHRD_ETHER,
    isVirtual: isLoopback || attributes.has(Attribute.LinkInfo),
    isEnabled: (flags & IFF_UP) !== 0,
    hasCarrier: (flags & IFF_LOWER_UP) !== 0,
    mtu: attributes.get(Attribute.Mtu)?.readUInt32LE() ?? 0,
    address: Uint8Array.from(isLoopback ? [] : (attributes.get(Attribute.Address) ?? [])),
    transmitDrops: statistic(Statistic.TransmitDrops),
    peer: kind === "veth\0" && peerIndex ? { index: peerIndex, namespaceId } : undefined,
    counts: {
      // Not rx_dropped: it includes frames that reached us and that no protocol wanted. Some drivers report one
      // overrun as both a FIFO error and an over error.
      lost:
        statistic(Statistic.MissedErrors) + Math.max(statistic(Statistic.FifoErrors), statistic(Statistic.OverErrors)),
      crcErrors: statistic(Statistic.CrcErrors) + statistic(Statistic.FrameErrors),
      alignmentErrors: statistic(Statistic.FrameErrors),
      lengthErrors: statistic(Statistic.LengthErrors),
      collisions: statistic(Statistic.Collisions),
    },
  };
}
