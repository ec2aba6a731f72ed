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
}

const MOST_OCTETS = 8;
const PATTERN = /^(([\da-f?]{2}|[01?]{8})( |$)){1,8}$/;

/** The patterns of one transport, grouped by the first octets that they allow, and in the order of their table. */
export class PatternIndex {
  readonly entries: Int32Array;
  /** Offsets in `entries`. Those for a first octet run from `starts[octet]` to `starts[octet + 1]`. */
  readonly offsets: Uint16Array;
  readonly starts = new Int32Array(257);

  constructor(signatures: readonly Signature[], over: "tcp" | "udp") {
    const entries: number[] = [];
    const groups: number[][] = Array.from({ length: 256 }, () => []);
    signatures.forEach((signature, index) => {
      for (const pattern of signature[over] ?? []) {
        const offset = entries.length;
        entries.push(...parse(pattern), index);
        const mask = entries[offset + Entry.Mask0] >>> 24;
        const value = entries[offset + Entry.Value0] >>> 24;
        for (let octet = value; octet <= (value | (mask ^ 0xff)); octet++) {
          if ((octet & mask) === value) groups[octet].push(offset);
        }
      }
    });
    for (let octet = 0; octet < 256; octet++) this.starts[octet + 1] = this.starts[octet] + groups[octet].length;
    this.entries = new Int32Array(entries);
    this.offsets = new Uint16Array(groups.flat());
  }
}

function parse(pattern: string): number[] {
  if (!PATTERN.test(pattern)) {
    throw new Error(`the pattern "${pattern}" must be 1 to ${MOST_OCTETS} octets, each of 2 hex digits or 8 bits`);
  }
  const octets = pattern.split(" ");
  const entry = [0, 0, 0, 0, octets.length];
  for (let at = 0; at < octets.length; at++) {
    const digits = octets[at];
    const width = 8 / digits.length;
    for (let i = 0; i < digits.length; i++) {
      if (digits[i] === "?") continue;
      const shift = 32 - 8 * (at & 3) - width * (i + 1);
      entry[at < 4 ? Entry.Mask0 : Entry.Mask1] |= ((1 << width) - 1) << shift;
      entry[at < 4 ? Entry.Value0 : Entry.Value1] |= Number.parseInt(digits[i], 16) << shift;
    }
  }
  return entry;
}
