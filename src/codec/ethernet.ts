import { crc32 } from "./crc32.ts";

/** Offsets and sizes, in octets. */
export enum Ethernet {
  Destination = 0,
  Source = 6,
  Type = 12,
  HeaderSize = 14,
  AddressSize = 6,
  TagSize = 4,
  FcsSize = 4,
  /** The preamble, and the gap after a frame. */
  FramingSize = 20,
  /** These two include the FCS. */
  MinLength = 64,
  MaxLength = 1518,
}

export enum EtherType {
  IPv4 = 0x0800,
  Arp = 0x0806,
  Vlan = 0x8100,
  IPv6 = 0x86dd,
  Ppp = 0x880b,
  Mpls = 0x8847,
  MplsMulticast = 0x8848,
  PppoeDiscovery = 0x8863,
  PppoeSession = 0x8864,
  ServiceVlan = 0x88a8,
  /** The outer tag of QinQ before 802.1ad. */
  LegacyQinQ = 0x9100,
}

/** Below this, the type field is a length, and LLC follows. */
export const FIRST_ETHER_TYPE = 0x600;
/** Of a tag's control field. */
export const VLAN_MASK = 0xfff;

export const VLAN_TAGS: readonly number[] = [EtherType.Vlan, EtherType.ServiceVlan, EtherType.LegacyQinQ];

export function isVlanTag(etherType: number): boolean {
  return etherType === EtherType.Vlan || etherType === EtherType.ServiceVlan || etherType === EtherType.LegacyQinQ;
}

/** 1518 octets, and four more for each of up to two VLAN tags. */
export function longestNormalLength(bytes: DataView, start: number, captured: number): number {
  let extra = 0;
  while (
    extra < 2 * Ethernet.TagSize &&
    captured >= Ethernet.HeaderSize + extra &&
    isVlanTag(bytes.getUint16(start + Ethernet.Type + extra))
  ) {
    extra += Ethernet.TagSize;
  }
  return Ethernet.MaxLength + extra;
}

/** Whether the last four of `length` octets are the CRC of those before them. */
export function endsInValidFcs(bytes: DataView, start: number, length: number): boolean {
  const fcs = start + length - Ethernet.FcsSize;
  return length > Ethernet.FcsSize && crc32(bytes, start, fcs) === bytes.getInt32(fcs, true);
}

export function formatMac(address: Uint8Array): string {
  return Array.from(address, (octet) => octet.toString(16).padStart(2, "0")).join(":");
}
