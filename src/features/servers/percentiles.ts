// A log-linear histogram of microseconds. Values below 16 have a bucket each, and each doubling above has eight, so the
// middle of a bucket is within 1/16 of every value in it.
import { RESPONSE_TIMEOUT_US } from "../flows/worker/flow-layout.ts";

const STEP_BITS = 3;

export function bucketOf(microseconds: number): number {
  const shift = Math.max(31 - Math.clz32(microseconds) - STEP_BITS, 0);
  return (shift << STEP_BITS) + (microseconds >> shift);
}

export const BUCKETS = bucketOf(RESPONSE_TIMEOUT_US) + 1;

function middleOf(bucket: number): number {
  const shift = Math.max((bucket >> STEP_BITS) - 1, 0);
  return ((bucket - (shift << STEP_BITS)) << shift) + ((1 << shift) >> 1);
}

export interface Distribution {
  readonly buckets: Uint32Array;
  /** The sum of the buckets; at least 1. */
  readonly count: number;
  readonly min: number;
  readonly max: number;
}

/** By nearest rank: the least value that `percent` of all values do not exceed. */
export function percentile({ buckets, count, min, max }: Distribution, percent: number): number {
  const rank = Math.ceil((percent * count) / 100);
  if (rank === count) return max;
  if (rank === 1) return min;
  let bucket = bucketOf(min);
  for (let seen = buckets[bucket]; seen < rank && bucket < BUCKETS - 1; seen += buckets[bucket]) bucket++;
  return Math.min(Math.max(middleOf(bucket), min), max);
}
