import { EtherType, isVlanTag } from "../../codec/ethernet.ts";
import type { Network } from "../../snmp/access/network.ts";

/** A frame must meet one of each list that is not empty. Addresses and ports count in either direction. */
export interface Conditions {
  readonly macs: readonly Uint8Array[];
  /** The type beneath the tags, or that of a tag. */
  readonly etherTypes: readonly number[];
  /** In any of the tags. */
  readonly vlans: readonly number[];
  readonly ips: readonly Network[];
  /** Of TCP, UDP or SCTP. */
  readonly ports: readonly number[];
}

export const VLAN_BITS = 0x0fff;

/** Beneath these, IP is found at no fixed offset. */
export const IP_WRAPPERS = [EtherType.Mpls, EtherType.MplsMulticast, EtherType.PppoeSession];

/** False if the EtherTypes rule out every frame with those addresses or ports. */
export function canBeMet({ etherTypes, ips, ports }: Conditions): boolean {
  if (etherTypes.length === 0 || ips.length + ports.length === 0) return true;
  const hasSize = (size: number): boolean => ips.length === 0 || ips.some(({ octets }) => octets.length === size);
  return etherTypes.some(
    (type) =>
      isVlanTag(type) ||
      IP_WRAPPERS.includes(type) ||
      (type === EtherType.IPv4 && hasSize(4)) ||
      (type === EtherType.IPv6 && hasSize(16)),
  );
}
