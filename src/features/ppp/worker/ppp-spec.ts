// What the main thread and a capture worker share about PPP.

/**
 * What carries a link. A link's `place` is its position on a source: the carrier in the top four bits, and two VLAN
 * numbers or a circuit in the others.
 */
export enum Carrier {
  Ethernet = 1,
  Circuit = 2,
  Serial = 3,
}

export function placeOf(carrier: Carrier, within: number): number {
  return (carrier << 28) | within;
}

export function carrierOf(place: number): Carrier {
  return place >> 28;
}

export function withinCarrier(place: number): number {
  return place & 0xfff_ffff;
}

/**
 * A frame's sender is side 0 or 1: its direction, or on Ethernet 0 for the lower address. NO_SIDE is an unknown sender.
 */
export const NO_SIDE = -1;
export const NO_SESSION = -1;
/** A pseudo protocol number that marks a PPPoE discovery packet, from its header on. */
export const DISCOVERY = -1;
/** Another, for a Sighting in one octet and its value in four. */
export const SIGHTING = -2;
/** Another, for a multilink fragment with the short header. */
export const SHORT_FRAGMENT = -3;
/** In octets. A longer control packet is truncated. */
export const MAX_PACKET = 2048;

/** The links of a source whose data is looked into. */
export interface Inspection {
  readonly isForAll: boolean;
  readonly lines: readonly { readonly place: number; readonly client: number }[];
  /** Whether to recognise the packets that go from one link to another. */
  readonly followsForwarding: boolean;
}

/** What an end's data has shown. */
export enum Sighting {
  /** The values of these three are in octets. */
  Ipv4Size,
  Ipv4Mss,
  Ipv6Mss,
  Ipv6,
  Cdp,
  /** The values of these three are the last 32 bits of the source address, or LINK_LOCAL. */
  Ipv4Unreachable,
  Ipv6Unreachable,
  /** One of its packets was seen again on another link. */
  Forwarded,
  Solicitation,
  Count,
}

export const LINK_LOCAL = 0;

/** The events that a PppCounter sends. */
export enum PppEvent {
  Counts,
  Packet,
}

export enum Tally {
  Frames,
  Octets,
  BadAddresses,
  BadControls,
  TooLongs,
  BadFcss,
  Count,
}

export enum Encapsulation {
  None,
  Llc,
  Multiplexed,
}

/** What has passed between two ends since it was last sent, in doubles. The event Counts is a series of these. */
export enum Entry {
  Place,
  /** The Ethernet addresses of side 0 and of side 1. */
  Address,
  /** These four are of the last frame. The time is in milliseconds on the data clock. */
  Side = 3,
  Session,
  Time,
  Encapsulation,
  /** 1 if any frame carried data. */
  HasData,
  /** These two are of the last frame that carried data. */
  DataSession,
  DataTime,
  /** By Tally, for side 0 and then for side 1. Frames of no side are with those of side 0. */
  Tallies,
  Doubles = 22,
}

/** The event Packet is an Entry, these doubles, and the packet. */
export enum PacketField {
  Protocol = 22,
  Size,
  Data,
}
