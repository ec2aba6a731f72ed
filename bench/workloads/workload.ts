import { closeSync, fsyncSync, openSync, writeFileSync } from "node:fs";
import type { Random } from "../../src/random.ts";

/** A seeded capture file. Its name and its number of frames tell it from all others. */
export interface Workload {
  readonly name: string;
  readonly frames: number;
  /** The file's contents. A chunk is only lent. */
  chunks(): Iterable<Uint8Array>;
}

/** The values that each column must have, in any order. */
export type Columns = Readonly<Record<string, readonly number[]>>;

/** A workload of IP frames, with the counts that its generator knows. */
export interface Traffic extends Workload {
  /** Of the frames with their FCS. */
  readonly octets: number;
  /** Of the IP packets. */
  readonly ipOctets: number;
  /** The rows of each table at the end. */
  readonly hosts: number;
  readonly ipHosts: number;
  /** By MAC and by IP address alike. */
  readonly conversations: number;
  macColumns(): Columns;
  ipColumns(): Columns;
}

export const START_MICROSECONDS = 1_700_000_000_000_000;

export function writeWorkload(workload: Workload, path: string): void {
  const fd = openSync(path, "w");
  for (const chunk of workload.chunks()) writeFileSync(fd, chunk);
  // Otherwise the kernel would write it out during a measurement.
  fsyncSync(fd);
  closeSync(fd);
}

export function repeated(rows: number, value: number): number[] {
  return new Array<number>(rows).fill(value);
}

/** Each number below `kinds` equally often, in an order that helps no cache. */
export function shuffled(length: number, kinds: number, random: Random): Uint32Array {
  const numbers = new Uint32Array(length).map((_, i) => i % kinds);
  for (let i = length - 1; i > 0; i--) {
    const other = random.below(i + 1);
    [numbers[i], numbers[other]] = [numbers[other], numbers[i]];
  }
  return numbers;
}
