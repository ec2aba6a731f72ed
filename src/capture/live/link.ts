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
  LinkInfo = 18,
  Statistics = 23,
}

/** Places in struct rtnl_link_stats64. */
enum Statistic {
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

export function parseLink(message: Buffer): KernelLink {
  const attributes = new Map<number, Buffer>();
  for (let at = Header.Attributes; at + 4 <= message.length; ) {
    const size = Math.max(message.readUInt16LE(at), 4);
    attributes.set(message.readUInt16LE(at + 2) & 0x3fff, message.subarray(at + 4, at + size));
    at += (size + 3) & ~3;
  }
  const statistic = (place: Statistic): number =>
    Number(attributes.get(Attribute.Statistics)?.readBigUInt64LE(8 * place) ?? 0);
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
