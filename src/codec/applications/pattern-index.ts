import type { Signature } from "./signature.ts";

/** One pattern, as masks and values for a payload's first two 32-bit words. */
export enum Entry {
  Mask0 = 0,
  Value0 = 1,
  Mask1 = 2,
  Value1 = 3,
  /** How many octets the pattern has. */
  Size = 4,
  Signature = 5,
  Count = 6,
}

const MOST_OCTETS = 8;

/** The patterns of one transport, grouped by the first octets that they allow, and in the order of their table. */
export class PatternIndex {
  /** The entries for a first octet run from `starts[octet]` to `starts[octet + 1]`. */
  readonly starts = new Int32Array(257);
  readonly entries: Int32Array;

  constructor(signatures: readonly Signature[], over: "tcp" | "udp") {
    const groups: number[][] = Array.from({ length: 256 }, () => []);
    for (const [index, signature] of signatures.entries()) {
      for (const pattern of signature[over] ?? []) {
        const entry = [...parse(pattern), index];
        const [mask, value] = [entry[Entry.Mask0] >>> 24, entry[Entry.Value0] >>> 24];
        for (let octet = value; octet <= (value | (mask ^ 0xff)); octet++) {
          if ((octet & mask) === value) groups[octet].push(...entry);
        }
      }
    }
    for (const [octet, group] of groups.entries()) this.starts[octet + 1] = this.starts[octet] + group.length;
    this.entries = new Int32Array(this.starts[256]);
    for (const [octet, group] of groups.entries()) this.entries.set(group, this.starts[octet]);
  }
}

function parse(pattern: string): number[] {
  const octets = pattern.split(" ");
  if (octets.length > MOST_OCTETS || !octets.every((octet) => /^([\da-f?]{2}|[01?]{8})$/.test(octet))) {
    throw new Error(`the pattern "${pattern}" must be 1 to ${MOST_OCTETS} octets, each of 2 hex digits or 8 bits`);
  }
  const entry = [0, 0, 0, 0, octets.length];
  for (const [at, octet] of octets.entries()) {
    const [radix, ones] = octet.length === 2 ? [16, "f"] : [2, "1"];
    const read = (digits: string): number => Number.parseInt(digits.replaceAll("?", "0"), radix) << (24 - 8 * (at & 3));
    entry[at < 4 ? Entry.Mask0 : Entry.Mask1] |= read(octet.replace(/[^?]/g, ones));
    entry[at < 4 ? Entry.Value0 : Entry.Value1] |= read(octet);
  }
  return entry;
}
