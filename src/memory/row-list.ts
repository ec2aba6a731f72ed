import type { Work } from "../clock/slices.ts";

const CHUNK_ROWS = 512;
/** How full `merge` makes a chunk that it adds, so that the next insertions need not split it. */
const MERGED_ROWS = 480;

interface Chunk {
  readonly rows: Uint32Array;
  length: number;
}

export const END = -1;

/**
 * A list of row numbers, in chunks so that inserting in the middle of a million moves only a few hundred.
 * A position (chunk * CHUNK_ROWS + offset) is valid until the list next changes.
 */
export class RowList {
  size = 0;
  /** Incremented by each change. */
  version = 0;
  /** No chunk is empty. */
  private readonly chunks: Chunk[] = [];
  /** How many rows come before each chunk; worked out when a rank is asked for. */
  private ranks: number[] | undefined;

  /** The position of the first row for which `isBefore` is false, or END. The list must be ordered that way. */
  seek(isBefore: (row: number) => boolean): number {
    const { chunks } = this;
    let low = 0;
    for (let high = chunks.length; low < high; ) {
      const middle = (low + high) >>> 1;
      if (isBefore(chunks[middle].rows[chunks[middle].length - 1])) low = middle + 1;
      else high = middle;
    }
    if (low === chunks.length) return END;
    const { rows, length } = chunks[low];
    let offset = 0;
    for (let high = length - 1; offset < high; ) {
      const middle = (offset + high) >>> 1;
      if (isBefore(rows[middle])) offset = middle + 1;
      else high = middle;
    }
    return low * CHUNK_ROWS + offset;
  }

  rowAt(position: number): number {
    return this.chunks[chunkOf(position)].rows[position % CHUNK_ROWS];
  }

  /** Up to `count` rows from a position, as far as the end of its chunk. The result is valid until the list changes. */
  rowsFrom(position: number, count: number): Uint32Array {
    const { rows, length } = this.chunks[chunkOf(position)];
    return rows.subarray(position % CHUNK_ROWS, Math.min((position % CHUNK_ROWS) + count, length));
  }

  after(position: number): number {
    const chunk = chunkOf(position);
    if ((position % CHUNK_ROWS) + 1 < this.chunks[chunk].length) return position + 1;
    return chunk + 1 < this.chunks.length ? (chunk + 1) * CHUNK_ROWS : END;
  }

  /** How many rows come before a position. */
  rankOf(position: number): number {
    return position === END ? this.size : this.chunkRanks()[chunkOf(position)] + (position % CHUNK_ROWS);
  }

  positionOf(rank: number): number {
    if (rank >= this.size) return END;
    const ranks = this.chunkRanks();
    const chunk = ranks.findLastIndex((first) => first <= rank);
    return chunk * CHUNK_ROWS + rank - ranks[chunk];
  }

  insertBefore(position: number, row: number): void {
    const { chunks } = this;
    if (chunks.length === 0) chunks.push(newChunk());
    const number = position === END ? chunks.length - 1 : chunkOf(position);
    const chunk = chunks[number];
    const offset = position === END ? chunk.length : position % CHUNK_ROWS;
    chunk.rows.copyWithin(offset + 1, offset, chunk.length++);
    chunk.rows[offset] = row;
    if (chunk.length === CHUNK_ROWS) {
      const upper = newChunk();
      moveRows(chunk, CHUNK_ROWS / 2, upper);
      chunks.splice(number + 1, 0, upper);
    }
    this.resize(1);
  }

  removeAt(position: number): void {
    const number = chunkOf(position);
    const chunk = this.chunks[number];
    const offset = position % CHUNK_ROWS;
    chunk.rows.copyWithin(offset, offset + 1, chunk.length--);
    if (chunk.length === 0) this.chunks.splice(number, 1);
    else if (!this.joinIfSparse(number)) this.joinIfSparse(number - 1);
    this.resize(-1);
  }

  /** Removes the rows whose flag is 0. Nothing else may change the list meanwhile; it can be read. */
  *keepOnly(flags: Uint8Array): Work {
    for (let number = this.chunks.length - 1; number >= 0; number--) {
      const chunk = this.chunks[number];
      const before = chunk.length;
      chunk.length = compact(chunk, flags);
      this.resize(chunk.length - before);
      if (chunk.length === 0) this.chunks.splice(number, 1);
      else this.joinIfSparse(number);
      yield;
    }
  }

  /** Inserts rows that are in order. Nothing else may change the list meanwhile; it can be read. */
  *merge(added: Uint32Array, comesBefore: (a: number, b: number) => boolean): Work {
    const { chunks } = this;
    const merged = { rows: new Uint32Array(2 * CHUNK_ROWS), length: 0 };
    for (let next = 0; next < added.length; ) {
      const position = this.seek((row) => comesBefore(row, added[next]));
      if (chunks.length === 0) chunks.push(newChunk());
      const number = position === END ? chunks.length - 1 : chunkOf(position);
      const chunk = chunks[number];
      const count = interleave(chunk, added.subarray(next, next + MERGED_ROWS), position === END, comesBefore, merged);
      next += count;
      chunk.length = 0;
      if (merged.length >= CHUNK_ROWS) {
        const upper = newChunk();
        moveRows(merged, Math.max(position === END ? MERGED_ROWS : 0, merged.length >> 1), upper);
        chunks.splice(number + 1, 0, upper);
      }
      moveRows(merged, 0, chunk);
      this.resize(count);
      yield;
    }
  }

  private resize(change: number): void {
    this.size += change;
    this.version++;
    this.ranks = undefined;
  }

  /** Joins a chunk with the next, so that a few long-lived rows do not each hold on to a chunk. */
  private joinIfSparse(number: number): boolean {
    const { chunks } = this;
    if (number < 0 || number + 1 >= chunks.length) return false;
    if (chunks[number].length + chunks[number + 1].length > CHUNK_ROWS / 2) return false;
    moveRows(chunks[number + 1], 0, chunks[number]);
    chunks.splice(number + 1, 1);
    return true;
  }

  private chunkRanks(): number[] {
    let end = 0;
    this.ranks ??= this.chunks.map(({ length }) => {
      end += length;
      return end - length;
    });
    return this.ranks;
  }
}

function chunkOf(position: number): number {
  return (position / CHUNK_ROWS) | 0;
}

function newChunk(): Chunk {
  return { rows: new Uint32Array(CHUNK_ROWS), length: 0 };
}

function compact({ rows, length }: Chunk, flags: Uint8Array): number {
  let kept = 0;
  for (let i = 0; i < length; i++) {
    rows[kept] = rows[i];
    kept += flags[rows[i]];
  }
  return kept;
}

/** Fills `into` with the chunk's rows and the added ones that belong among them, and says how many those are. */
function interleave(
  { rows, length }: Chunk,
  added: Uint32Array,
  areAllAfter: boolean,
  comesBefore: (a: number, b: number) => boolean,
  into: Chunk,
): number {
  let taken = 0;
  for (let i = 0; i < length; i++) {
    while (!areAllAfter && taken < added.length && comesBefore(added[taken], rows[i])) {
      into.rows[into.length++] = added[taken++];
    }
    into.rows[into.length++] = rows[i];
  }
  while (areAllAfter && taken < added.length) into.rows[into.length++] = added[taken++];
  return taken;
}

/** Moves the rows of `from`, from `start` on, to the end of `to`. */
function moveRows(from: Chunk, start: number, to: Chunk): void {
  to.rows.set(from.rows.subarray(start, from.length), to.length);
  to.length += from.length - start;
  from.length = start;
}
