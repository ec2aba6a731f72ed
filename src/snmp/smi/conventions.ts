// The textual conventions of SNMPv2-TC (RFC 2579) that our modules use.
import { convention, enumeration, INTEGER32_MAX, integer, octetString, sized, timeTicks } from "./syntax.ts";

const MODULE = "SNMPv2-TC";

export const displayString = convention(MODULE, "DisplayString", sized(octetString, 0, 255), "A line of text.", "255a");

export const physAddress = convention(MODULE, "PhysAddress", octetString, "A link-layer address.", "1x:");

export const truthValue = convention(MODULE, "TruthValue", enumeration({ true: 1, false: 2 }), "Yes or no.");

export const timeStamp = convention(MODULE, "TimeStamp", timeTicks, "What sysUpTime was when something happened.");

export const testAndIncr = convention(
  MODULE,
  "TestAndIncr",
  integer(0, INTEGER32_MAX),
  "A lock. A SET succeeds only with the present value, and then raises it by one.",
);

export function truth(value: boolean): "true" | "false" {
  return value ? "true" : "false";
}

/** Text as UTF-8, cut between two characters if it is longer than `maxOctets`. */
export function text(value: string, maxOctets = 255): Uint8Array {
  const octets = new Uint8Array(maxOctets);
  return octets.slice(0, new TextEncoder().encodeInto(value, octets).written);
}
