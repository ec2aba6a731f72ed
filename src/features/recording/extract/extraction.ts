// Merges the wanted frames of a recording into one pcapng file, in time order.
//
// A heap holds files, and the parts of those that have been opened, by the earliest time that each can still give. A
// file is opened and a part is read only when it comes to the top, so only those that overlap in time take memory.
import { closeSync, openSync } from "node:fs";
import { join } from "node:path";
import { pcapngFiller } from "../../../codec/pcapng-writer.ts";
import { errorCode } from "../../../failure.ts";
import { frames } from "../../../text/tables.ts";
import { formatTime } from "../../../text/times.ts";
import { readerOf, readHeader, Word } from "../on-disk/blocks.ts";
import { framesName, keptName } from "../on-disk/file-names.ts";
import { MAX_PARTS, overlaps } from "../on-disk/index-layout.ts";
import { CursorHeap, isBefore, type Timed } from "./cursor-heap.ts";
import { Output } from "./output.ts";
import { BEFORE_ALL, type OpenFile, PartCursor } from "./part-cursor.ts";
import { NotRecorded, type Query } from "./query.ts";
import { Selector } from "./selector.ts";
import { cannotRead, describeReach, reachOf, type SurveyedFile, surveyFile, surveyFolder } from "./survey.ts";

/** With n parts under way, the next to be read keeps at most an n-th of this. */
const HELD_OCTETS = 16 << 20;
/** More than any part of a file that the probe writes. */
const PART_OCTETS = 2 << 20;
/** A search that finds nothing for so long writes a filler, so that a reader's leaving shows and no connection times out. */
const MAX_SILENCE_MS = 3000;

interface WaitingFile extends Timed {
  readonly surveyed: SurveyedFile;
}

function waiting(surveyed: SurveyedFile): WaitingFile {
  const time = Math.min(...surveyed.parts.map(({ first }) => first));
  return { surveyed, time, nanoseconds: BEFORE_ALL, order: surveyed.name.number * MAX_PARTS };
}

export class Extraction {
  /** What the reader should know. Those that are known at the start are in the file's comment too. */
  readonly warnings: string[] = [];
  /** Whether files with wanted frames were deleted before they were read. */
  isOvertaken = false;
  private readonly selector: Selector;
  private readonly heap = new CursorHeap<WaitingFile | PartCursor>();
  private readonly output: Output;
  private readonly lost: number;
  private readonly open = new Set<OpenFile>();
  private readonly damaged = new Set<string>();
  private readonly partBuffer = new Uint8Array(PART_OCTETS);
  private partsUnderWay = 0;

  /** Reads the indexes. Throws a Failure. */
  constructor(
    private readonly folder: string,
    private readonly query: Query,
  ) {
    this.selector = new Selector(query, folder, (message) => this.warnings.push(message));
    const files = surveyFolder(folder, this.selector).filter(
      ({ name }) => name.source === (query.source ?? name.source),
    );
    for (const { name, isDamaged } of files) if (isDamaged) this.noteDamage(join(folder, framesName(name)));
    this.checkRange(files.filter(({ whole }) => whole.frames > 0));
    this.lost = files.reduce((sum, { lost }) => sum + lost, 0);
    if (this.lost > 0)
      this.warnings.push(`the recording lost ${frames(this.lost)} about that time, to a slow or full disk`);
    for (const file of files) if (file.parts.length > 0) this.heap.push(waiting(file));
    this.output = new Output(this.warnings.join("\n") || undefined);
  }

  get frames(): number {
    return this.output.frames;
  }

  /** The octets of the pcapng file. Throws a Failure. */
  *pieces(): Generator<Uint8Array, undefined> {
    const { heap, output } = this;
    try {
      let wroteAt = Date.now();
      for (let item = heap.pop(); item; item = heap.pop()) {
        if (!(item instanceof PartCursor)) this.openFile(item.surveyed);
        else if (item.hasFrame) this.copyFrames(item);
        else this.load(item);
        if (!output.isFull && Date.now() - wroteAt < MAX_SILENCE_MS) continue;
        if (output.isEmpty) output.addBlock(pcapngFiller());
        yield output.take();
        wroteAt = Date.now();
      }
      output.end(this.lost);
      if (!output.isEmpty) yield output.take();
    } finally {
      for (const { fd } of this.open) closeSync(fd);
    }
  }

  private checkRange(files: readonly SurveyedFile[]): void {
    const { from = Number.NEGATIVE_INFINITY, to = Number.POSITIVE_INFINITY, source, evidence } = this.query;
    if (files.length === 0) {
      const what = source === undefined ? "frames" : `frames of source ${source}`;
      throw new NotRecorded(`the recording in ${this.folder} has no ${what} (run --record makes one)`);
    }
    if (evidence !== undefined) return;
    const ring = files.filter(({ name }) => !name.isKept);
    const kept = files.filter(({ name, whole }) => name.isKept && overlaps(whole, { from, to }));
    const reach = reachOf(ring);
    if (kept.length === 0 && !overlaps(reach, { from, to })) {
      const hint = ring.length < files.length ? "; extract --list shows the evidence from before" : "";
      throw new NotRecorded(
        `that time is not in the recording, which reaches ${describeReach(ring.length > 0 ? ring : files)}${hint}`,
      );
    }
    if (this.query.from === undefined || from >= reach.first || ring.length === 0) return;
    const rest = kept.length > 0 ? ", apart from what was kept as evidence" : "";
    this.warnings.push(`the recording reaches back only to ${formatTime(reach.first)}${rest}`);
  }

  private openFile(surveyed: SurveyedFile): void {
    const { name, parts } = surveyed;
    const path = join(this.folder, framesName(name));
    let fd: number;
    try {
      fd = openSync(path, "r");
    } catch (error) {
      if (errorCode(error) !== "ENOENT") throw cannotRead(path, error);
      this.onDeleted(surveyed);
      return;
    }
    const read = readerOf(fd, this.partBuffer);
    const header = readHeader(read);
    if (!header) {
      closeSync(fd);
      this.markDamage(path);
      return;
    }
    const range = this.selector.rangeOf(name.source);
    const file = { path, fd, read, header, range, outputInterfaces: [], partsLeft: parts.length };
    this.open.add(file);
    for (const [place, part] of parts.entries())
      this.heap.push(new PartCursor(file, part, name.number * MAX_PARTS + place));
  }

  /** The wanted frames may have been kept as evidence. */
  private onDeleted(surveyed: SurveyedFile): void {
    const { name, parts } = surveyed;
    const kept = name.isKept ? undefined : surveyFile(this.folder, keptName(name), this.selector);
    if (kept && kept.parts.length > 0) this.heap.push(waiting(kept));
    const range = this.selector.rangeOf(name.source);
    const from = Math.max(Math.min(...parts.map(({ first }) => first)), range.from);
    const last = Math.min(Math.max(...parts.map(({ last }) => last)), range.to - 1);
    const isAllKept = kept && (kept.whole.frames >= surveyed.whole.frames || this.query.evidence !== undefined);
    if (isAllKept) return;
    const message = `the ring overtook the extraction: frames from ${formatTime(from)} to ${formatTime(last)} are missing`;
    this.warnings.push(message);
    this.output.markGap(message);
    this.isOvertaken = true;
  }

  private load(cursor: PartCursor): void {
    if (cursor.loaded === 0) this.partsUnderWay++;
    try {
      cursor.load(this.selector, HELD_OCTETS / this.partsUnderWay);
    } catch (error) {
      throw cannotRead(cursor.file.path, error);
    }
    if (cursor.isDamaged) this.markDamage(cursor.file.path);
    this.putBack(cursor);
  }

  /** Copies frames until another cursor has an earlier one, or the output is full. */
  private copyFrames(cursor: PartCursor): void {
    const { output, selector } = this;
    const { top } = this.heap;
    const { bytes, words } = cursor;
    const { linkTypes } = cursor.file.header;
    do {
      const { at, time } = cursor;
      if (selector.wants(bytes, words, at, linkTypes[words[at + Word.Interface]], time)) output.addFrame(cursor);
      cursor.next();
    } while (cursor.hasFrame && !output.isFull && (top === undefined || isBefore(cursor, top)));
    this.putBack(cursor);
  }

  private putBack(cursor: PartCursor): void {
    const { file } = cursor;
    if (cursor.hasFrame || cursor.hasMore) {
      this.heap.push(cursor);
      return;
    }
    this.partsUnderWay--;
    if (--file.partsLeft > 0) return;
    this.open.delete(file);
    closeSync(file.fd);
  }

  /** Returns the warning, unless the file has had one. */
  private noteDamage(path: string): string | undefined {
    if (this.damaged.has(path)) return undefined;
    const message = `${path} is damaged, and some of its frames cannot be read`;
    this.damaged.add(path);
    this.warnings.push(message);
    return message;
  }

  /** For damage that is found once the file's comment has gone out. */
  private markDamage(path: string): void {
    const message = this.noteDamage(path);
    if (message !== undefined) this.output.markGap(message);
  }
}
