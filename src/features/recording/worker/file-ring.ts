// Keeps a recording within its size, by deleting the oldest files. What evidence needs of those is kept.
import { closeSync, fsyncSync, openSync, writeFileSync } from "node:fs";
import { errorCode } from "../../../failure.ts";
import { readerOf, readerOfOctets } from "../store/blocks.ts";
import { FileIndex, withFile, withIndex } from "../store/file-index.ts";
import { FILE_MODE, framesName, indexName, keptName } from "../store/file-names.ts";
import { largestIndexFor } from "../store/index-builder.ts";
import { emptySpan, overlaps, type Span } from "../store/index-layout.ts";
import type { EvidenceList } from "./evidence-list.ts";
import { type Folder, onDisk, roomOf, type StoredFile } from "./folder.ts";

export interface RingSizes {
  /** All in octets. */
  readonly limit: number;
  readonly keptLimit: number;
  readonly fileSize: number;
}

export class FileRing {
  /** The most that the folder has held since the start. */
  private peak = 0;
  /** Left free for copying evidence out of the oldest file. */
  private readonly reserve: number;

  constructor(
    private readonly folder: Folder,
    readonly sizes: RingSizes,
    private readonly evidence: EvidenceList,
  ) {
    this.reserve = onDisk(sizes.fileSize / 2) + onDisk(largestIndexFor(sizes.fileSize));
  }

  get keptRoom(): number {
    return this.folder.files.reduce((sum, file) => sum + (file.name.isKept ? roomOf(file) : 0), 0);
  }

  /** Throws the system's error if a file cannot be deleted, and ENOSPC if there is none. */
  makeRoom(octets: number): void {
    const { folder } = this;
    this.peak = Math.max(this.peak, folder.used);
    while (folder.used + onDisk(octets) + this.reserve > this.sizes.limit) {
      if (this.evictOldest() || this.deleteOldestKept()) continue;
      throw Object.assign(new Error("--record-size is too small"), { code: "ENOSPC" });
    }
  }

  /**
   * On a disk that is full before the ring is, the ring turns early. It gives up at most half of what it has held, so
   * that whatever else fills the disk does not wipe it out. Returns whether it has deleted a file.
   */
  yieldToFullDisk(): boolean {
    return this.folder.used > this.peak / 2 && this.evictOldest();
  }

  /** The oldest evidence goes first. */
  limitKept(): void {
    while (this.keptRoom > this.sizes.keptLimit) this.deleteOldestKept();
  }

  /** Writes the index anew if it is missing or damaged. */
  repairIndex(file: StoredFile): void {
    const { folder } = this;
    if (
      !folder.files.includes(file) ||
      withIndex(folder.pathOf(indexName(file.name)), file.length, (index) => index.verify())
    )
      return;
    const index = folder.rebuildIndex(file);
    if (!index) return;
    this.makeRoom(index.length);
    if (folder.files.includes(file)) folder.saveIndex(file, index);
  }

  private evictOldest(): boolean {
    const { folder } = this;
    const file = folder.files.find(({ name }) => !name.isKept);
    if (!file) return false;
    file.close?.();
    if (!folder.files.includes(file)) return true;
    try {
      if (this.keepsWhole(file)) folder.rename(file, keptName(file.name));
    } catch (error) {
      // Somebody has deleted it already.
      if (errorCode(error) !== "ENOENT") throw error;
    }
    if (!file.name.isKept) folder.delete(file);
    this.limitKept();
    return true;
  }

  private deleteOldestKept(): boolean {
    const { folder } = this;
    const file = folder.files.find(({ name }) => name.isKept);
    if (!file) return false;
    folder.delete(file);
    this.evidence.onDeleted(file, folder.files);
    return true;
  }

  /** Copies the parts that evidence needs. Returns true instead if they are most of the file, or cannot be copied. */
  private keepsWhole(file: StoredFile): boolean {
    const { folder } = this;
    const windows = this.evidence.windowsIn(file);
    if (windows.length === 0) return false;
    const parts = this.partsOf(file).filter((part) => windows.some((window) => overlaps(part, window)));
    if (parts.length === 0) return false;
    const length = parts.reduce((sum, { start, end }) => sum + end - start, file.whole.start);
    const room = onDisk(length) + onDisk(largestIndexFor(length));
    if (length > file.length / 2 || folder.used + room > this.sizes.limit) return true;

    const copy: StoredFile = { name: keptName(file.name), whole: emptySpan(0), length, indexLength: 0 };
    const isCopied = folder.trying(() => {
      this.copyParts(file, [{ start: 0, end: file.whole.start }, ...parts], copy);
      const index = folder.rebuildIndex(copy);
      if (index) folder.saveIndex(copy, index);
    });
    if (!isCopied && folder.files.includes(copy)) folder.delete(copy);
    return !isCopied;
  }

  private partsOf(file: StoredFile): Span[] {
    const parts = withIndex(this.folder.pathOf(indexName(file.name)), file.length, (index) => index.parts());
    if (parts) return parts;
    const index = this.folder.rebuildIndex(file);
    return index ? new FileIndex(readerOfOctets(index), file.length).parts() : [];
  }

  private copyParts(from: StoredFile, parts: readonly Pick<Span, "start" | "end">[], to: StoredFile): void {
    const { folder } = this;
    const target = openSync(folder.pathOf(framesName(to.name)), "wx", FILE_MODE);
    folder.add(to);
    try {
      withFile(folder.pathOf(framesName(from.name)), (fd) => {
        for (const { start, end } of parts) writeFileSync(target, readerOf(fd)(start, end - start));
      });
      // The original is deleted next.
      fsyncSync(target);
    } finally {
      closeSync(target);
    }
  }
}
