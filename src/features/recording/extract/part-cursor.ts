import { Block } from "../../../codec/pcapng-writer.ts";
import {
  blockWords,
  type FileHeader,
  microsecondsOf,
  nanosecondsOf,
  type ReadAt,
  Word,
  wordsOf,
} from "../store/blocks.ts";
import type { Span, TimeRange } from "../store/index-layout.ts";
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
    const wanted = this.select(words, new DataView(octets.buffer, 0, octets.length), selector);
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
  private select(words: Int32Array, bytes: DataView, selector: Selector): number[] {
    const { from, to } = this.file.range;
    const { linkTypes } = this.file.header;
    const wanted: number[] = [];
    const compare = (a: number, b: number): number =>
      (words[a + Word.TimeHigh] >>> 0) - (words[b + Word.TimeHigh] >>> 0) ||
      (words[a + Word.TimeLow] >>> 0) - (words[b + Word.TimeLow] >>> 0);
    let isSorted = true;
    let at = 0;
    for (
      let size = blockWords(words, at, words.length);
      size > 0;
      at += size, size = blockWords(words, at, words.length)
    ) {
      if (words[at + Word.Type] !== Block.EnhancedPacket) continue;
      const number = words[at + Word.Interface] >>> 0;
      if (number >= linkTypes.length) break;
      const time = microsecondsOf(words, at);
      if (time < from || time >= to || !selector.mayWant(bytes, words, at, linkTypes[number], time)) continue;
      if (wanted.length > 0 && compare(wanted[wanted.length - 1], at) > 0) isSorted = false;
      wanted.push(at);
    }
    this.isDamaged = at < words.length;
    return isSorted ? wanted : wanted.sort(compare);
  }
}
