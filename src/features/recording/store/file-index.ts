import { closeSync, openSync } from "node:fs";
import { ADDRESS_WORDS } from "../../../codec/naming/binding.ts";
import { errorCode } from "../../../failure.ts";
import { type ReadAt, readerOf, wordsOf } from "./blocks.ts";
import {
  Header,
  hashWords,
  INDEX_MAGIC,
  INDEX_VERSION,
  MASK_WORDS,
  MAX_PARTS,
  MAX_ROWS,
  pageOf,
  pagesFor,
  ROW_WORDS,
  readSpan,
  SPAN_DOUBLES,
  type Span,
} from "./index-layout.ts";
import type { Prefix } from "./prefix.ts";

/** It is damaged, of another version, or not that of the file as it is now. */
export class UnusableIndex extends Error {}

function check(isSound: boolean): void {
  if (!isSound) throw new UnusableIndex();
}

/** Whether the probe wrote it, or had begun to. */
export function isIndex(read: ReadAt): boolean {
  return INDEX_MAGIC.startsWith(String.fromCharCode(...read(0, INDEX_MAGIC.length)));
}

/** Reads and checks only what it is asked for. Everything throws UnusableIndex. */
export class FileIndex {
  readonly whole: Span;
  /** The header and the directory. */
  private readonly words: Int32Array;
  private readonly pages: number;
  private readonly partCount: number;

  constructor(
    private readonly read: ReadAt,
    readonly fileLength: number,
  ) {
    const octets = read(0, 4 * (Header.Words + 2 * pagesFor(MAX_ROWS)));
    const words = wordsOf(octets);
    this.words = words;
    this.pages = words[Header.Pages];
    this.partCount = words[Header.Parts];
    check(String.fromCharCode(...octets.subarray(0, INDEX_MAGIC.length)) === INDEX_MAGIC);
    check(words[Header.Version] === INDEX_VERSION && this.pages >= 1 && this.partsAt <= words.length);
    check(words[Header.Checksum] === hashWords(words, Header.Seed, this.partsAt));
    const doubles = new Float64Array(octets.buffer, 0, Header.Words / 2);
    this.whole = readSpan(doubles, Header.Whole / 2);
    check(doubles[Header.FileLength / 2] === fileLength && this.partCount >>> 0 <= MAX_PARTS);
  }

  /** All, or those that a mask has. */
  parts(mask?: Int32Array): Span[] {
    const words = this.wordsAt(this.partsAt, this.rowsAt);
    check(hashWords(words, 0, words.length) === this.words[Header.PartsChecksum]);
    const doubles = new Float64Array(words.buffer, 0, words.length / 2);
    const parts: Span[] = [];
    for (let part = 0; part < this.partCount; part++) {
      if (!mask || mask[part >> 5] & (1 << part)) parts.push(readSpan(doubles, part * SPAN_DOUBLES));
    }
    check(
      parts.every(({ start, end }) => (start | 0) === start && start >= 0 && start <= end && end <= this.fileLength),
    );
    return parts;
  }

  /** A bit for each part that may have an address in one of the prefixes. */
  maskOf(prefixes: readonly Prefix[]): Int32Array {
    const mask = this.words.slice(Header.Unindexed, Header.Unindexed + MASK_WORDS);
    const pages = prefixes.every(({ isAddress }) => isAddress)
      ? new Set(prefixes.map(({ words }) => pageOf(words, 0, this.words[Header.Seed], this.pages)))
      : new Array(this.pages).keys();
    for (const page of pages) {
      const rows = this.page(page);
      for (const prefix of prefixes) {
        for (let row = 0; row < rows.length; row += ROW_WORDS) {
          if (!prefix.holds(rows, row)) continue;
          for (let i = 0; i < MASK_WORDS; i++) mask[i] |= rows[row + ADDRESS_WORDS + i];
        }
      }
    }
    return mask;
  }

  /** Reads all of it. */
  verify(): true {
    this.parts();
    for (let page = 0; page < this.pages; page++) this.page(page);
    return true;
  }

  private get partsAt(): number {
    return Header.Words + 2 * this.pages;
  }

  private get rowsAt(): number {
    return this.partsAt + 2 * SPAN_DOUBLES * this.partCount;
  }

  private page(page: number): Int32Array {
    const at = Header.Words + 2 * page;
    const [start, end] = [page === 0 ? 0 : this.words[at - 2], this.words[at]];
    check(start >= 0 && start <= end && end <= MAX_ROWS);
    const rows = this.wordsAt(this.rowsAt + start * ROW_WORDS, this.rowsAt + end * ROW_WORDS);
    check(hashWords(rows, 0, rows.length) === this.words[at + 1]);
    return rows;
  }

  private wordsAt(start: number, end: number): Int32Array {
    const words = wordsOf(this.read(4 * start, 4 * (end - start)));
    check(words.length === end - start);
    return words;
  }
}

export function withFile<Result>(path: string, use: (fd: number) => Result): Result {
  const fd = openSync(path, "r");
  try {
    return use(fd);
  } finally {
    closeSync(fd);
  }
}

/** Undefined if the index is missing or unusable. */
export function withIndex<Result>(
  path: string,
  fileLength: number,
  use: (index: FileIndex) => Result,
): Result | undefined {
  try {
    return withFile(path, (fd) => use(new FileIndex(readerOf(fd), fileLength)));
  } catch (error) {
    if (error instanceof UnusableIndex || errorCode(error) !== undefined) return undefined;
    throw error;
  }
}
