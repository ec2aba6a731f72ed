import { pcapngCommented, pcapngInterface, pcapngSection, pcapngStatistics } from "../../../codec/pcapng-writer.ts";
import { Word } from "../on-disk/blocks.ts";
import type { PartCursor } from "./part-cursor.ts";

const PIECE_WORDS = 1 << 16;

/** Gathers the blocks of an extraction into pieces of a pcapng file. */
export class Output {
  frames = 0;
  private words = new Int32Array(PIECE_WORDS);
  private filled = 0;
  /** By the octets of its block, which are the same in all files of a source. */
  private readonly interfaces = new Map<string, number>();
  /** For the next frame, or else for the end of the file. */
  private comment: string | undefined;
  private lastTime = 0;

  constructor(comment: string | undefined) {
    this.addBlock(pcapngSection(undefined, comment));
  }

  get isFull(): boolean {
    return this.filled >= PIECE_WORDS / 2;
  }

  get isEmpty(): boolean {
    return this.filled === 0;
  }

  markGap(comment: string): void {
    this.comment = this.comment === undefined ? comment : `${this.comment}\n${comment}`;
  }

  /** Adds the cursor's present frame. */
  addFrame({ file, words, at, time }: PartCursor): void {
    const number = words[at + Word.Interface];
    file.outputInterfaces[number] ??= this.numberOf(file.header.interfaces[number]);
    words[at + Word.Interface] = file.outputInterfaces[number];
    const size = words[at + Word.Size] / 4;
    this.frames++;
    this.lastTime = time;
    if (this.comment === undefined) {
      const to = this.reserve(size);
      for (let i = 0; i < size; i++) this.words[to + i] = words[at + i];
    } else {
      this.addBlock(pcapngCommented(Buffer.from(words.buffer, 4 * at, 4 * size), this.comment));
      this.comment = undefined;
    }
  }

  addBlock(block: Uint8Array): void {
    const to = this.reserve(block.length / 4);
    new Uint8Array(this.words.buffer).set(block, 4 * to);
  }

  /** libpcap refuses a file without an interface. */
  end(lost: number): void {
    if (this.interfaces.size === 0) this.numberOf(pcapngInterface({ hasNanoseconds: true }));
    if (lost > 0 || this.comment !== undefined)
      this.addBlock(pcapngStatistics(1000 * this.lastTime, lost, this.comment));
  }

  take(): Uint8Array {
    const piece = new Uint8Array(this.words.buffer.slice(0, 4 * this.filled));
    this.filled = 0;
    return piece;
  }

  private numberOf(block: Buffer): number {
    const key = block.toString("latin1");
    const number = this.interfaces.get(key) ?? this.interfaces.size;
    if (number === this.interfaces.size) this.addBlock(block);
    this.interfaces.set(key, number);
    return number;
  }

  private reserve(words: number): number {
    const at = this.filled;
    this.filled += words;
    if (this.filled > this.words.length) {
      const larger = new Int32Array(this.filled);
      larger.set(this.words);
      this.words = larger;
    }
    return at;
  }
}
