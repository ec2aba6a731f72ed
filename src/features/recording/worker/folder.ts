// The files of a recording, and the room that they take. Every octet is charged before it is written.
import {
  closeSync,
  fsyncSync,
  openSync,
  readdirSync,
  renameSync,
  rmSync,
  statSync,
  truncateSync,
  writeFileSync,
} from "node:fs";
import { join } from "node:path";
import { errorCode } from "../../../failure.ts";
import { captureMark, isCutOff, readerOf, readHeader } from "../on-disk/blocks.ts";
import { isIndex, withFile, withIndex } from "../on-disk/file-index.ts";
import {
  EVIDENCE_FILE,
  FILE_MODE,
  type FileName,
  framesName,
  indexName,
  isUnfinishedCopy,
  NAMES_FILE,
  namesAmong,
} from "../on-disk/file-names.ts";
import { indexFile, readBuffer } from "../on-disk/index-builder.ts";
import { emptySpan, type Span } from "../on-disk/index-layout.ts";

/** Sizes are rounded up to this, as most file systems do. */
const DISK_BLOCK = 4096;

export const onDisk = (octets: number): number => Math.ceil(octets / DISK_BLOCK) * DISK_BLOCK;

export interface StoredFile {
  name: FileName;
  whole: Span;
  length: number;
  /** For an open file, the most that its index can take. */
  indexLength: number;
  /** While a stream writes to it: finishes it. */
  close?: () => void;
}

export const roomOf = ({ length, indexLength }: StoredFile): number => onDisk(length) + onDisk(indexLength);

export class Folder {
  /** Oldest first. Only what is listed here is ever deleted. */
  readonly files: StoredFile[] = [];
  /** The room that all files take. */
  used = 0;
  nextNumber = 1;
  private readonly listLengths = new Map<string, number>();

  constructor(
    readonly path: string,
    readonly onError: (error: unknown) => void,
  ) {}

  pathOf(name: string): string {
    return join(this.path, name);
  }

  /** Finds the probe's own files, and puts right what a kill has left. It deletes those of the captures with these digests. */
  scan(replaced: readonly string[]): void {
    const entries = readdirSync(this.path, { withFileTypes: true });
    const all = entries.map(({ name }) => name);
    const plain = entries.filter((entry) => entry.isFile()).map(({ name }) => name);
    for (const { number } of [...namesAmong(all, "pcapng"), ...namesAmong(all, "index")]) {
      this.nextNumber = Math.max(this.nextNumber, number + 1);
    }
    const names = namesAmong(plain, "pcapng");
    for (const [place, name] of names.entries())
      this.trying(() => this.adopt(name, isUnfinishedCopy(name, place, names), replaced));
    const stems = new Set(names.map(({ stem }) => stem));
    for (const name of namesAmong(plain, "index").filter(({ stem }) => !stems.has(stem))) {
      const path = this.pathOf(indexName(name));
      this.trying(() => withFile(path, (fd) => isIndex(readerOf(fd))) && rmSync(path));
    }
    for (const list of [EVIDENCE_FILE, NAMES_FILE]) {
      this.trying(() => rmSync(this.pathOf(`${list}.new`), { force: true }));
      if (plain.includes(list)) this.chargeList(list, statSync(this.pathOf(list)).size);
    }
  }

  add(file: StoredFile): void {
    this.files.splice(this.files.findLastIndex(({ name }) => name.number <= file.name.number) + 1, 0, file);
    this.used += roomOf(file);
  }

  resize(file: StoredFile, length: number, indexLength: number): void {
    this.used -= roomOf(file);
    file.length = length;
    file.indexLength = indexLength;
    this.used += roomOf(file);
  }

  /** The frames go first: an index without its file is cleared away at the next start. */
  delete(file: StoredFile): void {
    this.unlink(file.name);
    this.files.splice(this.files.indexOf(file), 1);
    this.used -= roomOf(file);
  }

  rename(file: StoredFile, name: FileName): void {
    const before = file.name;
    renameSync(this.pathOf(framesName(before)), this.pathOf(framesName(name)));
    file.name = name;
    if (file.indexLength > 0)
      this.trying(() => renameSync(this.pathOf(indexName(before)), this.pathOf(indexName(name))));
  }

  /** A file is of use without its index, so a failure is only reported. */
  saveIndex(file: StoredFile, index: Uint8Array): void {
    const path = this.pathOf(indexName(file.name));
    const isSaved = this.trying(() => {
      rmSync(path, { force: true });
      writeFileSync(path, index, { mode: FILE_MODE, flag: "wx" });
    });
    if (!isSaved) this.trying(() => rmSync(path, { force: true }));
    this.resize(file, file.length, isSaved ? index.length : 0);
  }

  /** Makes a file's index from the file, and cuts off a last block that is not whole. */
  rebuildIndex(file: StoredFile): Uint8Array | undefined {
    const path = this.pathOf(framesName(file.name));
    return withFile(path, (fd) => {
      const read = readerOf(fd, readBuffer());
      const header = readHeader(read);
      if (!header) return undefined;
      const builder = indexFile(read, header, file.length);
      const { end } = builder.whole;
      if (end < file.length && isCutOff(read, end, file.length)) {
        truncateSync(path, end);
        this.resize(file, end, file.indexLength);
      }
      file.whole = builder.whole;
      return builder.serialise(file.length);
    });
  }

  /** Replaces it atomically. Until then, the old one and the new one both take room. */
  saveList(name: string, text: string): void {
    const draft = this.pathOf(`${name}.new`);
    const fd = openSync(draft, "wx", FILE_MODE);
    try {
      writeFileSync(fd, text);
      fsyncSync(fd);
      renameSync(draft, this.pathOf(name));
      this.chargeList(name, Buffer.byteLength(text));
    } finally {
      closeSync(fd);
      rmSync(draft, { force: true });
    }
  }

  /** Reports the system's error, if there is one, and returns whether there was none. */
  trying(work: () => unknown): boolean {
    try {
      work();
      return true;
    } catch (error) {
      if (errorCode(error) === undefined) throw error;
      this.onError(error);
      return false;
    }
  }

  private adopt(name: FileName, isUnfinished: boolean, replaced: readonly string[]): void {
    const path = this.pathOf(framesName(name));
    const header = withFile(path, (fd) => readHeader(readerOf(fd)));
    if (!header) return;
    const length = statSync(path).size;
    const isReplaced = replaced.some((digest) => header.interfaces.at(0)?.includes(captureMark(digest)));
    if (isUnfinished || isReplaced || length <= header.size) {
      this.unlink(name);
      return;
    }
    const indexPath = this.pathOf(indexName(name));
    const whole = withIndex(indexPath, length, (index) => index.whole);
    if (!whole) rmSync(indexPath, { force: true });
    const file = { name, whole: whole ?? emptySpan(0), length, indexLength: whole ? statSync(indexPath).size : 0 };
    this.add(file);
    // Its times are needed at once. The index is saved later, when there is room for it.
    if (!whole) this.rebuildIndex(file);
  }

  private unlink(name: FileName): void {
    rmSync(this.pathOf(framesName(name)), { force: true });
    this.trying(() => rmSync(this.pathOf(indexName(name)), { force: true }));
  }

  private chargeList(name: string, length: number): void {
    this.used += onDisk(length) - onDisk(this.listLengths.get(name) ?? 0);
    this.listLengths.set(name, length);
  }
}
