import { Block } from "../../../codec/pcapng-writer.ts";
import {
  blockWords,
  compareTimes,
  type FileHeader,
  microsecondsOf,
  nanosecondsOf,
  type ReadAt,
  Word,
  wordsOf,
} from "../on-disk/blocks.ts";
import type { Span, TimeRange } from "../on-disk/index-layout.ts";
import type { Timed } from "./cursor-heap.ts";
import type { Selector } from "./selector.ts";

/** Sorts before every frame of the same microsecond. */
export const BEFORE_ALL = -1;

const NO_WORDS: Int32Array = new Int32Array(0);
const NO_BYTES: DataView = new DataView(NO_WORDS.buffer);

export interface OpenFile {
  readonly path: string;
  readonly fd: number;
  readonly read: ReadAt;
  readonly header: FileHeader;
  readonly range: TimeRange;
  /** For each of its interfaces, the number in the output, once it has one. */
  readonly outputInterfaces: (number | undefined)[];
  partsLeft: number;
}

/** Goes from the block at `start` to the one that has `word`, or to a damaged one before that. */
function blockAround(words: Int32Array, start: number, word: number): number {
  let at = start;
  for (let size = words[at + Word.Size] >> 2; size > 0 && at + size <= word; size = words[at + Word.Size] >> 2)
    at += size;
  return at;
}

/** Goes through the wanted frames of one part, in time order. It holds only some of them at a time. */
export class PartCursor implements Timed {
  time: number;
  nanoseconds = BEFORE_ALL;
  /** The frames that it holds, and the block of the present one. */
  words = NO_WORDS;
  bytes = NO_BYTES;
  at = 0;
  /** Whether the part was not all sound blocks. */
  isDamaged = false;
  /** Whether there are frames that it has not loaded yet. */
  hasMore = true;
  /** How many frames it has loaded so far. */
  loaded = 0;

  constructor(
    readonly file: OpenFile,
    private readonly part: Span,
    readonly order: number,
  ) {
    this.time = part.first;
  }

  get hasFrame(): boolean {
    return this.at < this.words.length;
  }

  /** Reads the part, and keeps the next frames: at least one, and otherwise up to `quota` octets. */
  load(selector: Selector, quota: number): void {
    const { start, end } = this.part;
    const octets = this.file.read(start, end - start);
    const words = wordsOf(octets);
    const wanted = this.select(octets, selector);
    this.isDamaged ||= octets.length < end - start;

    let [last, size] = [this.loaded, 0];
    while (last < wanted.length && size < quota) size += words[wanted[last++] + Word.Size];
    const held = new Int32Array(size / 4);
    for (let i = this.loaded, to = 0; i < last; i++) {
      const blockEnd = wanted[i] + words[wanted[i] + Word.Size] / 4;
      for (let from = wanted[i]; from < blockEnd; from++) held[to++] = words[from];
    }
    this.loaded = last;
    this.hasMore = last < wanted.length;
    this.words = held;
    this.bytes = new DataView(held.buffer);
    this.moveTo(0);
  }

  next(): void {
    this.moveTo(this.at + this.words[this.at + Word.Size] / 4);
  }

  /** Past the last frame that it holds it keeps that frame's time, before which it has nothing more. */
  private moveTo(at: number): void {
    this.at = at;
    if (!this.hasFrame) return;
    this.time = microsecondsOf(this.words, at);
    this.nanoseconds = nanosecondsOf(this.words, at);
  }

  /** Where the wanted blocks start, in time order. */
  private select(octets: Uint8Array, selector: Selector): number[] {
    const { from, to } = this.file.range;
    const { linkTypes } = this.file.header;
    const words = wordsOf(octets);
    const bytes = new DataView(octets.buffer, 0, octets.length);
    const searched = Buffer.from(octets.buffer, 0, octets.length);
    const { landmark } = selector;
    const wanted: number[] = [];
    let isSorted = true;
    let at = 0;
    for (let size = 0; at < words.length; at += size) {
      const found = landmark ? searched.indexOf(landmark, 4 * at) : 4 * at;
      if (found < 0) break;
      at = blockAround(words, at, found >> 2);
      size = blockWords(words, at, words.length);
      const isPacket = words[at + Word.Type] === Block.EnhancedPacket;
      const linkType = linkTypes[words[at + Word.Interface]];
      this.isDamaged = size === 0 || (isPacket && linkType === undefined);
      if (this.isDamaged) break;
      if (!isPacket) continue;
      const time = microsecondsOf(words, at);
      if (time < from || time >= to || !selector.mayWant(bytes, words, at, linkType, time)) continue;
      if (wanted.length > 0 && compareTimes(words, wanted[wanted.length - 1], at) > 0) isSorted = false;
      wanted.push(at);
    }
    return isSorted ? wanted : wanted.sort((a, b) => compareTimes(words, a, b));
  }
}
