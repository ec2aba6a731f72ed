import { LinkType } from "../../../capture/frame.ts";
import { Ethernet, EtherType } from "../../../codec/ethernet.ts";
import { Ipv4 } from "../../../codec/layers.ts";
import { ADDRESS_WORDS, IPV4_MAPPED, setIPv4 } from "../../../codec/naming/binding.ts";
import { Block } from "../../../codec/pcapng-writer.ts";
import {
  blockWords,
  compareTimes,
  type FileHeader,
  microsecondsOf,
  type ReadAt,
  STATISTICS_SIZE,
  Word,
  wordsOf,
} from "./blocks.ts";
import {
  emptySpan,
  Header,
  hashStep,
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
const FIRST_SLOTS = 1024;
const NONE = -1;
const READ_SIZE = 1 << 20;
const QUEUE_SIZE = 512;

function rowLimitFor(fileSize: number): number {
  return Math.min(Math.max(Math.ceil(fileSize / OCTETS_PER_ROW), MIN_ROWS), MAX_ROWS);
}

/** A malformed header may pass too, which only makes a search read a part in vain. */
function isUntaggedIPv4(bytes: DataView, start: number, captured: number): boolean {
  return captured >= Ethernet.HeaderSize + Ipv4.HeaderSize && bytes.getUint16(start + Ethernet.Type) === EtherType.IPv4;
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
  /** Open addressing: the offset of a row plus 1, or 0. It grows with the rows, to stay in the CPU's cache. */
  private slots = new Int32Array(FIRST_SLOTS);
  private readonly unindexed = new Int32Array(MASK_WORDS);
  /** So that nobody can send addresses that collide. */
  private readonly seed = (Math.random() * 2 ** 32) | 0;
  private readonly stored = new StoredFrame();
  /** Addresses of untagged IPv4 frames, which need no decoding. Looked up in a batch, their cache misses overlap. */
  private readonly queue = new Int32Array(QUEUE_SIZE);
  /** The hash of the words that all IPv4 addresses start with. */
  private readonly ipv4Seed = hashWords(Int32Array.of(0, 0, IPV4_MAPPED), 0, ADDRESS_WORDS - 1, this.seed);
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
    const { parts, whole, stored, partSize, queue } = this;
    const { linkTypes } = this.header;
    const open = parts.at(-1);
    const isFull = open && open.end - open.start >= partSize && parts.length < MAX_PARTS && !this.isAfterLoss;
    const part = open && !isFull ? open : emptySpan(whole.end);
    if (part !== open) parts.push(part);
    const number = parts.length - 1;
    const fullAt = (start + (partSize - (part.end - part.start)) / 4) | 0;

    // The blocks with the earliest and the latest time.
    let [earliest, latest] = [NONE, NONE];
    let frames = 0;
    let queued = 0;
    let at = start;
    for (let size = blockWords(words, at, words.length); size > 0; size = blockWords(words, at, words.length)) {
      const isPacket = words[at + Word.Type] === Block.EnhancedPacket;
      this.isAfterLoss = words[at + Word.Type] === Block.InterfaceStatistics && size === STATISTICS_SIZE / 4;
      if (isPacket || this.isAfterLoss) {
        if (latest === NONE) earliest = latest = at;
        else if (compareTimes(words, at, latest) >= 0) latest = at;
        else if (compareTimes(words, at, earliest) < 0) earliest = at;
      }
      if (isPacket) {
        frames++;
        const linkType = linkTypes[words[at + Word.Interface]] ?? -1;
        const data = 4 * (at + Word.Data);
        if (linkType === LinkType.Ethernet && isUntaggedIPv4(bytes, data, words[at + Word.Captured])) {
          queue[queued++] = bytes.getInt32(data + Ethernet.HeaderSize + Ipv4.Source);
          queue[queued++] = bytes.getInt32(data + Ethernet.HeaderSize + Ipv4.Destination);
          if (queued === QUEUE_SIZE) {
            this.noteQueue(queued, number);
            queued = 0;
          }
        } else if (stored.decode(bytes, words, at, linkType) && stored.ipVersion !== 0) {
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
    this.noteQueue(queued, number);
    for (const span of [part, whole]) {
      span.end += 4 * (at - start);
      span.frames += frames;
      if (latest === NONE) continue;
      span.first = Math.min(span.first, microsecondsOf(words, earliest));
      span.last = Math.max(span.last, microsecondsOf(words, latest));
    }
    return at;
  }

  private noteQueue(count: number, part: number): void {
    const { rows, queue, ipv4Seed } = this;
    const maskAt = ADDRESS_WORDS + (part >> 5);
    let { slots } = this;
    for (let i = 0; i < count; i++) {
      const address = queue[i];
      let slot = hashStep(ipv4Seed, address) & (slots.length - 1);
      let row = slots[slot] - 1;
      while (
        row >= 0 &&
        ((rows[row + 3] ^ address) | (rows[row + 2] ^ IPV4_MAPPED) | rows[row + 1] | rows[row]) !== 0
      ) {
        slot = (slot + 1) & (slots.length - 1);
        row = slots[slot] - 1;
      }
      if (row >= 0) rows[row + maskAt] |= 1 << part;
      else {
        setIPv4(this.stored.addresses, 0, address);
        this.addRow(0, part, slot);
        slots = this.slots;
      }
    }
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
    if (row < 0) this.addRow(at, part, slot);
    else rows[row + ADDRESS_WORDS + (part >> 5)] |= 1 << part;
  }

  private addRow(at: number, part: number, slot: number): void {
    const { rows } = this;
    if (this.rowCount === this.rowLimit) {
      this.unindexed[part >> 5] |= 1 << part;
      this.unindexedAddresses++;
      return;
    }
    const row = ROW_WORDS * this.rowCount++;
    for (let i = 0; i < ADDRESS_WORDS; i++) rows[row + i] = this.stored.addresses[at + i];
    rows[row + ADDRESS_WORDS + (part >> 5)] = 1 << part;
    this.slots[slot] = row + 1;
    if (3 * this.rowCount > this.slots.length) this.growSlots();
  }

  private growSlots(): void {
    const slots = new Int32Array(2 * this.slots.length);
    for (let row = 0; row < this.rowCount * ROW_WORDS; row += ROW_WORDS) {
      let slot = hashWords(this.rows, row, row + ADDRESS_WORDS, this.seed) & (slots.length - 1);
      while (slots[slot] !== 0) slot = (slot + 1) & (slots.length - 1);
      slots[slot] = row + 1;
    }
    this.slots = slots;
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
