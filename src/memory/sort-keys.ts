import type { Field, Row } from "./table-reader.ts";

/** Octets that are copied together from one word of a row to one word of a sort key. */
interface Move {
  readonly from: number;
  readonly to: number;
  /** To the left, in bits. */
  readonly rotation: number;
  mask: number;
}

function movesOf(fields: readonly Field[]): Move[] {
  const moves: Move[] = [];
  const octets = fields.flatMap(({ offset, length }) => Array.from({ length }, (_, i) => offset + i));
  for (const [index, octet] of octets.entries()) {
    const move = { from: octet >> 2, to: index >> 2, rotation: 8 * ((octet - index) & 3), mask: 0 };
    const last = moves.at(-1);
    if (last?.from !== move.from || last.to !== move.to || last.rotation !== move.rotation) moves.push(move);
    moves[moves.length - 1].mask |= 0xff << (24 - 8 * (index & 3));
  }
  return moves;
}

/** A copy of some fields of each row, side by side as one string of octets, by row number. */
export class SortKeys {
  readonly words: Uint32Array;
  readonly keyWords: number;
  /** An extra row number beyond the table's limit, whose key is scratch space. */
  readonly spare: number;
  private readonly moves: readonly Move[];
  /** Receives what `prefetch` loads, so that the compiler keeps the loads. */
  private loaded = 0;

  constructor(fields: readonly Field[], limit: number) {
    this.moves = movesOf(fields);
    this.keyWords = this.moves[this.moves.length - 1].to + 1;
    this.spare = limit;
    this.words = new Uint32Array((limit + 1) * this.keyWords);
  }

  store(row: Row, number: number): void {
    const { moves, words } = this;
    const at = number * this.keyWords;
    let value = 0;
    for (let i = 0, word = 0; i < moves.length; i++) {
      const { from, to, rotation, mask } = moves[i];
      const source = row.words[from];
      value = (to === word ? value : 0) | (((source << rotation) | (source >>> (32 - rotation))) & mask);
      words[at + to] = value;
      word = to;
    }
  }

  matches(row: Row, number: number): boolean {
    this.store(row, this.spare);
    return this.compare(number, this.spare) === 0;
  }

  prefetch(rows: Uint32Array): void {
    for (let i = 0; i < rows.length; i++) this.loaded |= this.words[rows[i] * this.keyWords];
  }

  compare(a: number, b: number): number {
    const { words, keyWords } = this;
    for (let i = 0; i < keyWords; i++) {
      const left = words[a * keyWords + i];
      const right = words[b * keyWords + i];
      if (left !== right) return left < right ? -1 : 1;
    }
    return 0;
  }
}
