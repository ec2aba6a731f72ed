import { EtherType, isVlanTag } from "../../decode/ethernet.ts";

export interface IpPrefix {
  /** Four octets or sixteen. */
  readonly address: Uint8Array;
  readonly bits: number;
}

/** A frame must meet one of each list that is not empty. Addresses and ports count in either direction. */
export interface Conditions {
  readonly macs: readonly Uint8Array[];
  /** The type beneath the tags, or that of a tag. */
  readonly etherTypes: readonly number[];
  /** In any of the tags. */
  readonly vlans: readonly number[];
  readonly ips: readonly IpPrefix[];
  /** Of TCP, UDP or SCTP. */
  readonly ports: readonly number[];
}

export const VLAN_BITS = 0x0fff;

/** Beneath these, IP is found at no fixed offset. */
export const IP_WRAPPERS = [EtherType.Mpls, EtherType.MplsMulticast, EtherType.PppoeSession];

/** The mask of a prefix, as long as its address. */
export function maskOf({ address, bits }: IpPrefix): Uint8Array {
  return address.map((_, place) => 0xff00 >> Math.min(Math.max(bits - 8 * place, 0), 8));
}

/** False if the EtherTypes rule out every frame with those addresses or ports. */
export function canBeMet({ etherTypes, ips, ports }: Conditions): boolean {
  if (etherTypes.length === 0 || ips.length + ports.length === 0) return true;
  const hasSize = (size: number): boolean => ips.length === 0 || ips.some(({ address }) => address.length === size);
  return etherTypes.some(
    (type) =>
      isVlanTag(type) ||
      IP_WRAPPERS.includes(type) ||
      (type === EtherType.IPv4 && hasSize(4)) ||
      (type === EtherType.IPv6 && hasSize(16)),
  );
}
