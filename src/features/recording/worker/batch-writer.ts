import { type Frame, FrameFlag } from "../../../capture/frame.ts";
import { Block, CRC_ERROR, Option } from "../../../codec/pcapng-writer.ts";
import { copyOctets } from "../../../memory/copy-octets.ts";
import { Doorbell } from "../../../memory/doorbell.ts";
import { NO_ROOM, RingProducer } from "../../../memory/ring.ts";
import { EMPTY_PACKET, MAX_INTERFACES, setTime, Word } from "../store/blocks.ts";
import { Batch, FolderCell, Message, type SharedStream, StreamCell } from "./stream-layout.ts";

const WAIT_MS = 200;
/** The option and the end of the options. */
const FLAGS_WORDS = 3;

export interface BatchConfig {
  /** By FolderCell. */
  readonly folder: Float64Array;
  readonly batchOctets: number;
  readonly snapLength: number;
  /** A file or a pipe waits for the disk. A port never does. */
  readonly waits: boolean;
}

/** A capture worker's end of its stream. It lays out frames as packet blocks, in place in the ring. */
export class BatchWriter {
  private readonly ring: RingProducer;
  private readonly words: Int32Array;
  private readonly cells: Float64Array;
  /** The open batch, in words. `at` is at `end` while there is none. */
  private start = NO_ROOM;
  private at = 0;
  private end = 0;
  /** The last frame's interface, and its number. */
  private link = -1;
  private interfaceNumber = 0;

  constructor(
    private readonly stream: SharedStream,
    private readonly config: BatchConfig,
    private readonly heartbeat: () => void,
  ) {
    this.ring = new RingProducer(stream.ring, heartbeat);
    this.words = this.ring.words;
    this.cells = stream.cells;
    this.cells[StreamCell.Dropped] += this.cells[StreamCell.Waiting];
    this.cells[StreamCell.Waiting] = 0;
  }

  get isOpen(): boolean {
    return this.start !== NO_ROOM;
  }

  /** `link` is its link type plus an Fcs, and `time` is in whole microseconds since 1970. */
  add(frame: Frame, link: number, time: number): void {
    const { words } = this;
    const captured = Math.min(frame.captured, this.config.snapLength);
    const isDamaged = (frame.flags & FrameFlag.Damaged) !== 0;
    const size = EMPTY_PACKET / 4 + ((captured + 3) >> 2) + (isDamaged ? FLAGS_WORDS : 0);
    if (link !== this.link) this.changeInterface(link);
    if (this.at + size > this.end && !this.open(size)) {
      this.cells[StreamCell.Dropped]++;
      return;
    }
    const { at } = this;
    const last = at + size - 1;
    words[at + Word.Type] = Block.EnhancedPacket;
    words[at + Word.Size] = words[last] = 4 * size;
    words[at + Word.Interface] = this.interfaceNumber;
    setTime(words, at, time, frame.nanoseconds);
    words[at + Word.Captured] = captured;
    words[at + Word.Length] = frame.length;
    copyOctets(frame.bytes, frame.start, captured, words, at + Word.Data);
    if (isDamaged) {
      words[last - 3] = Option.PacketFlags | (4 << 16);
      words[last - 2] = CRC_ERROR;
      words[last - 1] = Option.End;
    }
    this.at = at + size;
    this.cells[StreamCell.Waiting]++;
  }

  /** Hands the open batch to the writer. */
  send(): void {
    if (!this.isOpen) return;
    this.commit();
    this.ring.wake();
  }

  /** A source that waits does so until its file is complete. */
  finish(): void {
    const { ring } = this;
    this.commit();
    if (this.reserve(0) !== NO_ROOM) ring.commit(Message.End, 0);
    ring.wake();
    const released = new Doorbell(this.stream.ring.producerBell);
    while (this.mayWait && !ring.isEmpty) {
      this.heartbeat();
      released.wait(() => ring.isEmpty, WAIT_MS);
    }
  }

  private get mayWait(): boolean {
    return this.config.waits && this.config.folder[FolderCell.IsClosed] === 0;
  }

  private open(size: number): boolean {
    this.send();
    const words = Batch.Blocks + Math.max(size, this.config.batchOctets / 4);
    this.start = this.reserve(words);
    if (!this.isOpen) return false;
    this.ring.doubles[(this.start + Batch.Dropped) / 2] = this.cells[StreamCell.Dropped];
    this.at = this.start + Batch.Blocks;
    this.end = this.start + words;
    return true;
  }

  private reserve(words: number): number {
    let start = this.ring.reserve(words, 0);
    while (start === NO_ROOM && this.mayWait) start = this.ring.reserve(words, WAIT_MS);
    return start;
  }

  private commit(): void {
    if (!this.isOpen) return;
    this.words[this.start + Batch.Frames] = this.cells[StreamCell.Waiting];
    this.cells[StreamCell.Waiting] = 0;
    this.ring.commit(Message.Batch, this.at - this.start);
    this.start = NO_ROOM;
    this.at = this.end = 0;
  }

  /** The link types that are counted, with and without an FCS, are fewer than MAX_INTERFACES. */
  private changeInterface(link: number): void {
    const { interfaces } = this.stream;
    const count = interfaces[0];
    let number = 0;
    while (number < count && interfaces[1 + number] !== link) number++;
    if (number === count && count < MAX_INTERFACES) {
      interfaces[1 + number] = link;
      Atomics.store(interfaces, 0, count + 1);
    }
    this.link = link;
    this.interfaceNumber = number;
  }
}
