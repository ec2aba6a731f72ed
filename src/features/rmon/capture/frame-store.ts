// Captured frames, oldest first, in chunks of words. Each frame is its CapturedFrame message, as it came.
//
//   chunk:  | frame | frame | ... free ... | start of the second | start of the first |
import type { Sequence } from "../../../snmp/tree/numbered-log.ts";
import { CapturedWord } from "../filter/channel-plan.ts";

/** What a frame takes beyond its own octets: its header, and the word that says where it starts. */
export const OVERHEAD_OCTETS = 4 * (CapturedWord.Data + 1);
/** Holds several of the longest slices. */
const CHUNK_WORDS = 1 << 16;

/**
 * A store's overhead beyond its `octets`: two partly used chunks, and in each other chunk a tail too small for a frame.
 */
export const SLACK = { octets: 2 * 4 * CHUNK_WORDS, factor: 1.375 };

interface Chunk {
  readonly words: Int32Array;
  /** How many frames came before its first. */
  readonly first: number;
  count: number;
  end: number;
}

export class CapturedFrame {
  constructor(
    private readonly words: Int32Array,
    private readonly at: number,
  ) {}

  word(which: CapturedWord): number {
    return this.words[this.at + which];
  }

  /** Milliseconds on the data clock. */
  get time(): number {
    return new DataView(this.words.buffer).getFloat64(4 * (this.at + CapturedWord.Time), true);
  }

  get octets(): Uint8Array {
    return new Uint8Array(this.words.buffer, 4 * (this.at + CapturedWord.Data), this.word(CapturedWord.Size));
  }
}

export class FrameStore implements Sequence<CapturedFrame> {
  dropped = 0;
  size = 0;
  /** With the overhead. */
  octets = 0;
  private readonly chunks: Chunk[] = [];

  at(position: number): CapturedFrame {
    const number = this.dropped + position;
    const chunk = this.chunks[this.chunks.findLastIndex(({ first }) => first <= number)];
    return new CapturedFrame(chunk.words, startOf(chunk, number));
  }

  /** The frames that it holds now. A frame is never overwritten, so they can be read while others come and go. */
  snapshot(): Iterable<CapturedFrame> {
    return framesOf([...this.chunks], this.dropped, this.dropped + this.size);
  }

  add(message: Int32Array, start: number, end: number): void {
    let chunk = this.chunks.at(-1);
    if (!chunk || chunk.end + (end - start) + chunk.count >= CHUNK_WORDS) {
      chunk = { words: new Int32Array(CHUNK_WORDS), first: this.dropped + this.size, count: 0, end: 0 };
      this.chunks.push(chunk);
    }
    const { words } = chunk;
    words[CHUNK_WORDS - ++chunk.count] = chunk.end;
    for (let i = start; i < end; i++) words[chunk.end++] = message[i];
    this.size++;
    this.octets += OVERHEAD_OCTETS + message[start + CapturedWord.Size];
  }

  /** Drops the oldest frames until the rest take at most `octets`. */
  trim(octets: number): void {
    while (this.size > 0 && this.octets > octets) {
      const chunk = this.chunks[0];
      this.octets -= OVERHEAD_OCTETS + chunk.words[startOf(chunk, this.dropped) + CapturedWord.Size];
      this.size--;
      this.dropped++;
      if (this.chunks.length > 1 && this.dropped === this.chunks[1].first) this.chunks.shift();
      else if (this.size === 0) this.chunks.length = 0;
    }
  }
}

function* framesOf(chunks: readonly Chunk[], from: number, to: number): Generator<CapturedFrame> {
  for (const chunk of chunks) {
    const end = Math.min(chunk.first + chunk.count, to);
    for (let number = Math.max(chunk.first, from); number < end; number++) {
      yield new CapturedFrame(chunk.words, startOf(chunk, number));
    }
  }
}

function startOf({ words, first }: Chunk, number: number): number {
  return words[CHUNK_WORDS - 1 - (number - first)];
}
