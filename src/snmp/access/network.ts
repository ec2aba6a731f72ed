import { isIP } from "node:net";
import { addressOctets } from "../wire/endpoint.ts";

export interface Network {
  readonly octets: Uint8Array;
  readonly prefixLength: number;
}

/** Reads ADDR/LENGTH, or an address alone. Returns undefined for anything else. */
export function parseNetwork(text: string): Network | undefined {
  const [, address = "", length] = /^([^/%]+)(?:\/(\d{1,3}))?$/.exec(text) ?? [];
  if (isIP(address) === 0) return undefined;
  const octets = addressOctets(address);
  const prefixLength = Number(length ?? 8 * octets.length);
  return prefixLength <= 8 * octets.length ? { octets, prefixLength } : undefined;
}

export function isInNetwork(address: Uint8Array, { octets, prefixLength }: Network): boolean {
  const maskAt = (position: number): number => 0xff00 >> Math.min(Math.max(prefixLength - 8 * position, 0), 8);
  return address.length === octets.length && octets.every((octet, i) => ((octet ^ address[i]) & maskAt(i)) === 0);
}
