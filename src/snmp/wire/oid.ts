/** Sub-identifiers are unsigned 32-bit numbers, so no bit operator may touch them. */
export type Oid = readonly number[];

export const MAX_OID_LENGTH = 128;
export const MAX_SUB_IDENTIFIER = 0xffff_ffff;

/** Reads dotted notation that is known to be well formed. */
export function oid(text: string): Oid {
  return text.split(".").map(Number);
}

export function formatOid(value: Oid): string {
  return value.join(".");
}

/** Several times as fast as `concat`, which a walk would call for every value. */
export function joinOids(head: Oid, tail: Oid): Oid {
  const joined = new Array<number>(head.length + tail.length);
  for (let i = 0; i < head.length; i++) joined[i] = head[i];
  for (let i = 0; i < tail.length; i++) joined[head.length + i] = tail[i];
  return joined;
}

export function compareOids(a: Oid, b: Oid): number {
  const shared = Math.min(a.length, b.length);
  for (let i = 0; i < shared; i++) if (a[i] !== b[i]) return a[i] - b[i];
  return a.length - b.length;
}

export function startsWith(value: Oid, prefix: Oid): boolean {
  if (value.length < prefix.length) return false;
  for (let i = prefix.length - 1; i >= 0; i--) if (value[i] !== prefix[i]) return false;
  return true;
}

/** How many items of a sorted list come before `key` or equal it. */
export function countUpTo<Item>(items: readonly Item[], key: Oid, keyOf: (item: Item) => Oid): number {
  let low = 0;
  for (let high = items.length; low < high; ) {
    const middle = (low + high) >>> 1;
    if (compareOids(keyOf(items[middle]), key) <= 0) low = middle + 1;
    else high = middle;
  }
  return low;
}
