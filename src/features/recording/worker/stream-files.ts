import { closeSync, ftruncateSync, openSync, writeSync } from "node:fs";
import { pcapngInterface, pcapngStatistics } from "../../../codec/pcapng-writer.ts";
import { errorCode } from "../../../failure.ts";
import { captureMark, microsecondsOf, ownSection, STATISTICS_SIZE, setTime, wordsOf } from "../on-disk/blocks.ts";
import { FILE_MODE, framesName, newName } from "../on-disk/file-names.ts";
import { IndexBuilder, largestIndexFor } from "../on-disk/index-builder.ts";
import type { FileRing } from "./file-ring.ts";
import { type Folder, onDisk, type StoredFile } from "./folder.ts";
import { StreamConsumer } from "./stream-consumer.ts";
import { Batch, Fcs, Message, type SharedStream, StreamCell } from "./stream-layout.ts";

const MAX_NAME_LENGTH = 100;
const LINK_TYPE_BITS = 0xffff;

export interface StreamSpec extends SharedStream {
  readonly source: number;
  readonly sourceName: string;
  /** The digest of a capture file. */
  readonly capture?: string;
}

interface OpenFile {
  readonly stored: StoredFile;
  readonly fd: number;
  readonly builder: IndexBuilder;
  readonly interfaceCount: number;
}

function interfaceBlock(link: number, { source, sourceName, capture }: StreamSpec): Buffer {
  return pcapngInterface({
    linkType: link & LINK_TYPE_BITS,
    fcsLength: link & Fcs.Present ? 4 : link & Fcs.Absent ? 0 : undefined,
    hasNanoseconds: true,
    name: sourceName.slice(0, MAX_NAME_LENGTH),
    description: `${sourceName.slice(0, MAX_NAME_LENGTH)} (ifIndex ${source}${capture === undefined ? "" : captureMark(capture)})`,
  });
}

function isDiskFull(error: unknown): boolean {
  return errorCode(error) === "ENOSPC" || errorCode(error) === "EDQUOT";
}

/** The writer's end of a stream. It puts each batch into the stream's present file. */
export class StreamFiles {
  readonly consumer: StreamConsumer;
  private file: OpenFile | undefined;

  constructor(
    readonly spec: StreamSpec,
    private readonly folder: Folder,
    private readonly ring: FileRing,
  ) {
    this.consumer = new StreamConsumer(spec);
  }

  /** The number of its open file. */
  get fileNumber(): number | undefined {
    return this.file?.stored.name.number;
  }

  /** Handles the message that `consumer` has found. */
  onMessage(): void {
    const { kind, words, doubles, start } = this.consumer;
    if (kind === Message.End) {
      this.finish();
      return;
    }
    const blocks = this.consumer.beginBatch();
    this.write(blocks, microsecondsOf(words, start + Batch.Blocks), doubles[(start + Batch.Dropped) / 2]);
  }

  /** Marks the last losses, and closes the file. */
  finish(): void {
    const dropped = this.spec.cells[StreamCell.Dropped];
    if (this.lastTime !== undefined && this.unmarked(dropped) > 0)
      this.write(new Uint8Array(0), this.lastTime, dropped);
    this.close();
  }

  close(): void {
    const { file, folder } = this;
    if (!file) return;
    const { stored, fd, builder } = file;
    this.file = stored.close = undefined;
    folder.trying(() => closeSync(fd));
    if (builder.whole.end === builder.whole.start) folder.trying(() => folder.delete(stored));
    else folder.saveIndex(stored, builder.serialise(stored.length));
  }

  private get lastTime(): number | undefined {
    const { cells } = this.spec;
    return cells[StreamCell.Frames] > 0 ? cells[StreamCell.LastTime] : undefined;
  }

  private unmarked(dropped: number): number {
    const { cells } = this.spec;
    return dropped + cells[StreamCell.Unwritten] - cells[StreamCell.Marked];
  }

  private write(blocks: Uint8Array, time: number, dropped: number): void {
    this.folder.trying(() => {
      for (;;) {
        try {
          return this.append(blocks, time, this.unmarked(dropped));
        } catch (error) {
          if (!isDiskFull(error) || !this.ring.yieldToFullDisk()) throw error;
          this.folder.onError(error);
        }
      }
    });
  }

  /** All or nothing. Throws the system's error. */
  private append(blocks: Uint8Array, time: number, lost: number): void {
    const { fileSize } = this.ring.sizes;
    const size = blocks.length + STATISTICS_SIZE;
    const interfaceCount = Atomics.load(this.spec.interfaces, 0);
    const before = this.file;
    if (before && (before.stored.length + size > fileSize || before.interfaceCount < interfaceCount)) this.close();
    // Making room may close the open file.
    if (this.file) this.ring.makeRoom(size);
    const file = this.file ?? this.open(interfaceCount, time, size);
    const { builder, stored } = file;

    const octets = lost > 0 ? this.withMark(blocks, builder.whole.lost + lost, this.lastTime ?? time) : blocks;
    this.writeAll(file, octets);
    // Counted before they are indexed, since they are in the file whatever becomes of this thread.
    const { cells } = this.spec;
    this.consumer.countAs(StreamCell.Frames);
    cells[StreamCell.Octets] += blocks.length;
    cells[StreamCell.Marked] += Math.max(lost, 0);
    cells[StreamCell.LastTime] = time;
    const { unindexedAddresses } = builder;
    builder.add(octets);
    cells[StreamCell.UnindexedAddresses] += builder.unindexedAddresses - unindexedAddresses;
    cells[StreamCell.LastTime] = stored.whole.last;
  }

  private withMark(blocks: Uint8Array, lostInFile: number, time: number): Uint8Array {
    const octets = new Uint8Array(STATISTICS_SIZE + blocks.length);
    octets.set(pcapngStatistics(0, lostInFile));
    setTime(wordsOf(octets), 0, time, 0);
    octets.set(blocks, STATISTICS_SIZE);
    return octets;
  }

  private open(interfaceCount: number, time: number, size: number): OpenFile {
    const { folder, spec } = this;
    const { fileSize } = this.ring.sizes;
    const links = [...spec.interfaces.subarray(1, 1 + interfaceCount)];
    const interfaces = links.map((link) => interfaceBlock(link, spec));
    const header = Buffer.concat([ownSection(), ...interfaces]);
    const indexLength = largestIndexFor(fileSize);
    this.ring.makeRoom(onDisk(header.length + size) + indexLength);

    const name = newName(folder.nextNumber, spec.source, time);
    const fd = openSync(folder.pathOf(framesName(name)), "wx", FILE_MODE);
    folder.nextNumber++;
    const linkTypes = links.map((link) => link & LINK_TYPE_BITS);
    const builder = new IndexBuilder({ size: header.length, interfaces, linkTypes }, fileSize);
    const stored = { name, whole: builder.whole, length: 0, indexLength, close: () => this.close() };
    folder.add(stored);
    this.file = { stored, fd, builder, interfaceCount };
    this.writeAll(this.file, header);
    return this.file;
  }

  /** After a failure the file ends with its last whole block. It is closed, unless it may yet grow on a full disk. */
  private writeAll({ fd, stored }: OpenFile, octets: Uint8Array): void {
    const { folder } = this;
    const { length, indexLength } = stored;
    let done = 0;
    try {
      while (done < octets.length) done += writeSync(fd, octets, done, octets.length - done, length + done);
    } catch (error) {
      const isCut = done === 0 || folder.trying(() => ftruncateSync(fd, length));
      if (!isCut) folder.resize(stored, length + done, indexLength);
      if (!isCut || length === 0 || !isDiskFull(error)) this.close();
      throw error;
    }
    folder.resize(stored, length + done, indexLength);
  }
}
