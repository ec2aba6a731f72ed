import { ADDRESS_WORDS } from "../../../codec/naming/binding.ts";
import { Block } from "../../../codec/pcapng-writer.ts";
import { blockWords, type FileHeader, microsecondsOf, type ReadAt, STATISTICS_SIZE, Word, wordsOf } from "./blocks.ts";
import {
  emptySpan,
  Header,
  hashWords,
  INDEX_MAGIC,
  INDEX_VERSION,
  indexSize,
  MASK_WORDS,
  MAX_PARTS,
  MAX_ROWS,
  pageOf,
  pagesFor,
  ROW_WORDS,
  SPAN_DOUBLES,
  type Span,
  writeSpan,
} from "./index-layout.ts";
import { StoredFrame } from "./stored-frame.ts";

const MIN_PART_SIZE = 4096;
/** With a row for so many octets of its file, an index is under 5% of it. */
const OCTETS_PER_ROW = 1024;
const MIN_ROWS = 256;
const READ_SIZE = 1 << 20;

function rowLimitFor(fileSize: number): number {
  return Math.min(Math.max(Math.ceil(fileSize / OCTETS_PER_ROW), MIN_ROWS), MAX_ROWS);
}

export function largestIndexFor(fileSize: number): number {
  return indexSize(rowLimitFor(fileSize), MAX_PARTS);
}

/** Makes the index of a file from its blocks, while it is written or afterwards. */
export class IndexBuilder {
  readonly whole: Span;
  /** Addresses of frames for which there was no row. */
  unindexedAddresses = 0;
  private readonly parts: Span[] = [];
  private readonly partSize: number;
  private readonly rowLimit: number;
  private readonly rows: Int32Array;
  /** Open addressing: the offset of a row plus 1, or 0. */
  private readonly slots: Int32Array;
  private readonly unindexed = new Int32Array(MASK_WORDS);
  /** So that nobody can send addresses that collide. */
  private readonly seed = (Math.random() * 2 ** 32) | 0;
  private readonly stored = new StoredFrame();
  private rowCount = 0;
  /** A mark of loss shares its part with the next frame, so that the part's times cover the gap. */
  private isAfterLoss = false;

  /** `fileSize` is about what the file will have. */
  constructor(
    private readonly header: FileHeader,
    fileSize: number,
  ) {
    this.whole = emptySpan(header.size);
    this.partSize = Math.max(Math.ceil(fileSize / MAX_PARTS), MIN_PART_SIZE);
    this.rowLimit = rowLimitFor(fileSize);
    this.rows = new Int32Array(this.rowLimit * ROW_WORDS);
    this.slots = new Int32Array(2 ** Math.ceil(Math.log2(2 * this.rowLimit)));
  }

  /** Takes the next blocks of the file, as far as they are whole and sound. Returns how many octets that was. */
  add(octets: Uint8Array): number {
    const words = wordsOf(octets);
    const bytes = new DataView(octets.buffer, octets.byteOffset, octets.length);
    let at = 0;
    while (blockWords(words, at, words.length) > 0) at = this.fillPart(bytes, words, at);
    return 4 * at;
  }

  serialise(fileLength: number): Uint8Array {
    const { rows, rowCount, parts, seed } = this;
    const pages = pagesFor(rowCount);
    const octets = new Uint8Array(indexSize(rowCount, parts.length));
    const [words, doubles] = [wordsOf(octets), new Float64Array(octets.buffer)];
    const partsAt = Header.Words + 2 * pages;
    const rowsAt = partsAt + 2 * SPAN_DOUBLES * parts.length;

    // A counting sort by page. `next` is where a page's next row goes, and so in the end where the page ends.
    const next = new Int32Array(pages + 1);
    for (let row = 0; row < rowCount; row++) next[pageOf(rows, row * ROW_WORDS, seed, pages) + 1]++;
    for (let page = 1; page < pages; page++) next[page] += next[page - 1];
    for (let from = 0; from < rowCount * ROW_WORDS; from += ROW_WORDS) {
      const to = rowsAt + ROW_WORDS * next[pageOf(rows, from, seed, pages)]++;
      for (let i = 0; i < ROW_WORDS; i++) words[to + i] = rows[from + i];
    }
    for (let page = 0, start = rowsAt; page < pages; page++) {
      const end = rowsAt + ROW_WORDS * next[page];
      words.set([next[page], hashWords(words, start, end)], Header.Words + 2 * page);
      start = end;
    }
    for (const [place, part] of parts.entries()) writeSpan(doubles, partsAt / 2 + place * SPAN_DOUBLES, part);

    octets.set(Buffer.from(INDEX_MAGIC));
    words.set([INDEX_VERSION, 0, seed, pages, parts.length, hashWords(words, partsAt, rowsAt)], Header.Version);
    writeSpan(doubles, Header.Whole / 2, this.whole);
    doubles[Header.FileLength / 2] = fileLength;
    words.set(this.unindexed, Header.Unindexed);
    words[Header.Checksum] = hashWords(words, Header.Seed, partsAt);
    return octets;
  }

  /** Adds blocks to the last part until that is full, or else to a new one. Returns where it has stopped. */
  private fillPart(bytes: DataView, words: Int32Array, start: number): number {
    const { parts, whole, stored, partSize } = this;
    const { linkTypes } = this.header;
    const open = parts.at(-1);
    const isFull = open && open.end - open.start >= partSize && parts.length < MAX_PARTS && !this.isAfterLoss;
    const part = open && !isFull ? open : emptySpan(whole.end);
    if (part !== open) parts.push(part);
    const number = parts.length - 1;
    const fullAt = start + (partSize - (part.end - part.start)) / 4;

    let { first, last } = part;
    let frames = 0;
    let at = start;
    for (let size = blockWords(words, at, words.length); size > 0; size = blockWords(words, at, words.length)) {
      const isPacket = words[at + Word.Type] === Block.EnhancedPacket;
      this.isAfterLoss = words[at + Word.Type] === Block.InterfaceStatistics && size === STATISTICS_SIZE / 4;
      if (isPacket || this.isAfterLoss) {
        const time = microsecondsOf(words, at);
        if (time < first) first = time;
        if (time > last) last = time;
      }
      if (isPacket) {
        frames++;
        stored.decode(bytes, words, at, linkTypes[words[at + Word.Interface]] ?? -1);
        if (stored.ipVersion !== 0) {
          this.note(0, number);
          this.note(ADDRESS_WORDS, number);
        }
      } else if (this.isAfterLoss) {
        const lost = (words[at + Word.Drops] >>> 0) + (words[at + Word.Drops + 1] >>> 0) * 2 ** 32;
        part.lost += Math.max(lost - whole.lost, 0);
        whole.lost = Math.max(lost, whole.lost);
      }
      at += size;
      if (at >= fullAt && number < MAX_PARTS - 1) break;
    }
    for (const span of [part, whole]) {
      span.end += 4 * (at - start);
      span.frames += frames;
      span.first = Math.min(span.first, first);
      span.last = Math.max(span.last, last);
    }
    return at;
  }

  /** One of the stored frame's addresses occurs in a part. */
  private note(at: number, part: number): void {
    const { rows, slots } = this;
    const { addresses } = this.stored;
    const mask = slots.length - 1;
    let slot = hashWords(addresses, at, at + ADDRESS_WORDS, this.seed) & mask;
    let row = slots[slot] - 1;
    while (row >= 0) {
      const high = (rows[row] ^ addresses[at]) | (rows[row + 1] ^ addresses[at + 1]);
      if ((high | (rows[row + 2] ^ addresses[at + 2]) | (rows[row + 3] ^ addresses[at + 3])) === 0) break;
      slot = (slot + 1) & mask;
      row = slots[slot] - 1;
    }
    if (row < 0 && this.rowCount === this.rowLimit) {
      this.unindexed[part >> 5] |= 1 << part;
      this.unindexedAddresses++;
      return;
    }
    if (row < 0) {
      row = ROW_WORDS * this.rowCount++;
      slots[slot] = row + 1;
      for (let i = 0; i < ADDRESS_WORDS; i++) rows[row + i] = addresses[at + i];
    }
    rows[row + ADDRESS_WORDS + (part >> 5)] |= 1 << part;
  }
}

/** Reads a file up to `length`, or to its first block that is damaged or cut off. */
export function indexFile(read: ReadAt, header: FileHeader, length: number): IndexBuilder {
  const builder = new IndexBuilder(header, length);
  const { whole } = builder;
  while (whole.end < length && builder.add(read(whole.end, Math.min(READ_SIZE, length - whole.end))) > 0);
  return builder;
}

export const readBuffer = (): Uint8Array => new Uint8Array(READ_SIZE);
