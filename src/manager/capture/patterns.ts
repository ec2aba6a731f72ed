// What one row of filterTable can say, and how such things combine.

/** In each number, octet k of the frame is bits 8k to 8k+7. */
export interface Pattern {
  readonly data: bigint;
  /** The bits that must equal those of `data`. */
  readonly equal: bigint;
  /** The bits of which one must differ, if there are any. */
  readonly differ: bigint;
}

export const ANYTHING: Pattern = { data: 0n, equal: 0n, differ: 0n };

function placed(offset: number, octets: ArrayLike<number>): bigint {
  return Array.from(octets).reduceRight((bits, octet) => (bits << 8n) | BigInt(octet & 0xff), 0n) << BigInt(8 * offset);
}

export function octetsAt(offset: number, octets: ArrayLike<number>, mask?: ArrayLike<number>): Pattern {
  const equal = placed(offset, mask ?? Array.from(octets, () => 0xff));
  return { data: placed(offset, octets) & equal, equal, differ: 0n };
}

export function halfWordAt(offset: number, value: number, mask = 0xffff): Pattern {
  return octetsAt(offset, [value >> 8, value], [mask >> 8, mask]);
}

export function not({ data, equal }: Pattern): Pattern {
  return { data, equal: 0n, differ: equal };
}

/** Undefined if no frame can match both. At most one has bits that must differ, and the other leaves those alone. */
function both(a: Pattern, b: Pattern): Pattern | undefined {
  if ((a.data ^ b.data) & a.equal & b.equal) return undefined;
  return { data: a.data | b.data, equal: a.equal | b.equal, differ: a.differ | b.differ };
}

/** The patterns for frames that match one of each list. */
export function allOf(...lists: readonly (readonly Pattern[])[]): Pattern[] {
  return lists.reduce<Pattern[]>(
    (sofar, list) => sofar.flatMap((a) => list.flatMap((b) => both(a, b) ?? [])),
    [ANYTHING],
  );
}

function covers(wide: Pattern, narrow: Pattern): boolean {
  return (
    (wide.equal & ~narrow.equal) === 0n &&
    (wide.differ === 0n || wide.differ === narrow.differ) &&
    ((wide.data ^ narrow.data) & (wide.equal | wide.differ)) === 0n
  );
}

/** Matches the same frames, without the patterns that add none. */
export function simplified(patterns: readonly Pattern[]): Pattern[] {
  return patterns.reduce<Pattern[]>(
    (kept, next) =>
      kept.some((each) => covers(each, next)) ? kept : [...kept.filter((each) => !covers(next, each)), next],
    [],
  );
}

export interface FilterColumns {
  readonly pktDataOffset: number;
  readonly pktData: Uint8Array;
  readonly pktDataMask: Uint8Array;
  readonly pktDataNotMask: Uint8Array;
}

export function filterColumns({ data, equal, differ }: Pattern): FilterColumns {
  const mask: number[] = [];
  for (let rest = equal | differ; rest > 0n; rest >>= 8n) mask.push(Number(rest & 0xffn));
  const offset = Math.max(mask.findIndex(Boolean), 0);
  const octetsOf = (bits: bigint): Uint8Array =>
    Uint8Array.from(mask, (_, position) => Number((bits >> BigInt(8 * position)) & 0xffn)).slice(offset);
  return {
    pktDataOffset: offset,
    pktData: octetsOf(data),
    pktDataMask: octetsOf(equal | differ),
    pktDataNotMask: octetsOf(differ),
  };
}
