// The rows of the tables by IP address: their keys, which are those of a decoded record, and their counters.
import { type Field, keyField } from "../../memory/table-reader.ts";

export const ADDRESS_WORDS = 5;
/** Set in the length of an IPv6 address, and not in that of an IPv4 one. */
export const IPV6_BIT = 16;

/** The network protocol of all addresses in the key. */
export const NETWORK = keyField(0, 3, "number");
export const FIRST_ADDRESS = keyField(3, 17, "counted");
export const SECOND_ADDRESS = keyField(4 * ADDRESS_WORDS + 3, 17, "counted");

/** In an application-layer table, the protocol that is counted follows the addresses. */
export function applicationField(addresses: number): Field {
  return keyField(4 * ADDRESS_WORDS * addresses, 4, "number");
}

export function networkOf(firstKeyWord: number): number {
  return firstKeyWord >>> 8;
}

/** The first two hold times. A conversation has no counters after OutOctets. */
export enum AddressCounter {
  Changed,
  Created,
  OutFrames,
  OutOctets,
  InFrames,
  InOctets,
  OutNonUnicast,
}
