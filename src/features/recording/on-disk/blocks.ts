// The pcapng of a recording: one little-endian section, all interfaces before the first frame, and times in nanoseconds.
// A statistics block stands where frames were lost, and counts those of its file.
import { readSync } from "node:fs";
import { Block, pcapngSection } from "../../../codec/pcapng-writer.ts";

/** The words of an enhanced packet block. A statistics block has the same, as far as the time. */
export enum Word {
  Type,
  Size,
  Interface,
  TimeHigh,
  TimeLow,
  Captured,
  Length,
  Data,
  /** In a statistics block: the low and the high word of its one option. */
  Drops = 6,
}

/** In octets. */
export const EMPTY_BLOCK = 12;
export const EMPTY_PACKET = 32;
export const STATISTICS_SIZE = 40;

/** What libpcap reads. */
export const MAX_SNAP = 262_144;
/** A packet block with its flags. */
export const MAX_BLOCK = MAX_SNAP + EMPTY_PACKET + 12;

export const MAX_INTERFACES = 64;
const MAX_HEADER = 32_768;

/** Every file starts with these octets, which are how the probe knows its own. They must never change. */
export const ownSection = (): Buffer => pcapngSection("rmon-probe recording");

/** Ends the description of a capture file's interface, by which a later reading finds its frames. It must never change. */
export const captureMark = (digest: string): string => `, capture ${digest}`;

/** Divides a word at a time, since nanoseconds since 1970 do not fit in a double. */
export function microsecondsOf(words: Int32Array, at: number): number {
  const high = words[at + Word.TimeHigh] >>> 0;
  const whole = Math.floor(high / 1000);
  return whole * 2 ** 32 + Math.floor(((high - whole * 1000) * 2 ** 32 + (words[at + Word.TimeLow] >>> 0)) / 1000);
}

/** What the time has beyond its microseconds. 2^32 leaves 296 when it is divided by 1000. */
export function nanosecondsOf(words: Int32Array, at: number): number {
  return (((words[at + Word.TimeHigh] >>> 0) % 1000) * 296 + ((words[at + Word.TimeLow] >>> 0) % 1000)) % 1000;
}

/** Below 0 if the block at `a` is the earlier one, and 0 if the two have the same time. */
export function compareTimes(words: Int32Array, a: number, b: number): number {
  const word = words[a + Word.TimeHigh] === words[b + Word.TimeHigh] ? Word.TimeLow : Word.TimeHigh;
  if (words[a + word] === words[b + word]) return 0;
  return words[a + word] >>> 0 < words[b + word] >>> 0 ? -1 : 1;
}

export function setTime(words: Int32Array, at: number, microseconds: number, nanoseconds: number): void {
  const high = Math.floor(microseconds / 2 ** 32);
  const low = (microseconds - high * 2 ** 32) * 1000 + nanoseconds;
  const carry = Math.floor(low / 2 ** 32);
  words[at + Word.TimeHigh] = high * 1000 + carry;
  words[at + Word.TimeLow] = low - carry * 2 ** 32;
}

/** The words of the block at `at`, or 0 unless it is whole, sound, and ends by `end`. */
export function blockWords(words: Int32Array, at: number, end: number): number {
  if (at + EMPTY_BLOCK / 4 > end) return 0;
  const size = words[at + Word.Size];
  if (size < EMPTY_BLOCK || size & 3 || size >> 2 > end - at || words[at + (size >> 2) - 1] !== size) return 0;
  if (words[at + Word.Type] !== Block.EnhancedPacket) return size >> 2;
  return size >= EMPTY_PACKET && words[at + Word.Captured] >>> 0 <= size - EMPTY_PACKET ? size >> 2 : 0;
}

/** Up to `size` octets of something, at the start of a buffer of their own or a borrowed one. */
export type ReadAt = (position: number, size: number) => Uint8Array;

/** What it returns is borrowed until the next call, if it is given a buffer to read into. */
export function readerOf(fd: number, spare?: Uint8Array): ReadAt {
  return (position, size) => {
    const octets = spare && spare.length >= size ? spare : new Uint8Array(size);
    let filled = 0;
    for (let count = 1; count > 0 && filled < size; filled += count) {
      count = readSync(fd, octets, filled, size - filled, position + filled);
    }
    return octets.subarray(0, filled);
  };
}

export function readerOfOctets(octets: Uint8Array): ReadAt {
  return (position, size) => new Uint8Array(octets.subarray(position, position + size));
}

export function wordsOf({ buffer, byteOffset, length }: Uint8Array): Int32Array {
  return new Int32Array(buffer, byteOffset, length >> 2);
}

export interface FileHeader {
  /** In octets. */
  readonly size: number;
  readonly interfaces: readonly Buffer[];
  readonly linkTypes: readonly number[];
}

/** Undefined for a file that the probe did not write. One that it had only begun has no interfaces. */
export function readHeader(read: ReadAt): FileHeader | undefined {
  const octets = read(0, MAX_HEADER);
  const section = ownSection();
  if (!section.subarray(0, octets.length).equals(octets.subarray(0, section.length))) return undefined;
  const words = wordsOf(octets);
  const interfaces: Buffer[] = [];
  let at = section.length / 4;
  for (let size = 0; words[at] === Block.Interface; at += size) {
    size = blockWords(words, at, words.length);
    if (size < 5) break;
    interfaces.push(Buffer.from(octets.subarray(4 * at, 4 * (at + size))));
  }
  return { size: 4 * at, interfaces, linkTypes: interfaces.map((block) => block.readUInt16LE(8)) };
}

/** Whether the file ends inside the block at `position`, as after a kill or during a write. */
export function isCutOff(read: ReadAt, position: number, length: number): boolean {
  const words = wordsOf(read(position, 8));
  const size = words.length < 2 ? MAX_BLOCK : words[Word.Size];
  return size <= MAX_BLOCK && position + size > length;
}
