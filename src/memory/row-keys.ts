import { RowWord, type SharedTable, strideOf } from "./table-layout.ts";

/** Hashes and compares the keys of one table. A key is named by its offset in some array, and read in place. */
export interface RowKeys {
  hashOf(words: Int32Array, at: number): number;
  hashOfRow(row: number): number;
  /** Whether the row's key equals the key at offset `key` in the writer's `keys`. */
  holds(row: number, key: number): boolean;
}

/** Multilinear in a word's two halves, with secret factors: a sender cannot pick keys that collide. */
function hashWord(word: number, lowFactor: number, highFactor: number): number {
  return (Math.imul(word, lowFactor) + Math.imul(word >>> 16, highFactor)) | 0;
}

function mixed(sum: number): number {
  const product = Math.imul(sum ^ (sum >>> 16), 0x2c1b3c6d);
  return product ^ (product >>> 15);
}

/**
 * The first five words are unrolled by hand: V8 folds a test on the constant `keyWords`, but does not unroll a loop.
 */
export function rowKeys(table: SharedTable, rows: Int32Array, keys: Int32Array): RowKeys {
  const { keyWords, longKeyBit = 0 } = table.shape;
  const stride = strideOf(table.shape);
  const seeds = table.hashSeeds;
  const [a0, b0, a1, b1, a2, b2, a3, b3, a4, b4, , , a6, b6] = seeds;

  const hashOf = (words: Int32Array, at: number): number => {
    let sum = hashWord(words[at], a0, b0);
    if (keyWords > 1) sum = (sum + hashWord(words[at + 1], a1, b1)) | 0;
    if (longKeyBit !== 0 && !(words[at] & longKeyBit)) {
      return mixed(keyWords > 6 ? (sum + hashWord(words[at + 6], a6, b6)) | 0 : sum);
    }
    if (keyWords > 2) sum = (sum + hashWord(words[at + 2], a2, b2)) | 0;
    if (keyWords > 3) sum = (sum + hashWord(words[at + 3], a3, b3)) | 0;
    if (keyWords > 4) sum = (sum + hashWord(words[at + 4], a4, b4)) | 0;
    if (keyWords > 5) {
      for (let i = 5; i < keyWords; i++) sum = (sum + hashWord(words[at + i], seeds[2 * i], seeds[2 * i + 1])) | 0;
    }
    return mixed(sum);
  };

  const holds = (row: number, key: number): boolean => {
    const own = Math.imul(row, stride) + RowWord.Key;
    let difference = rows[own] ^ keys[key];
    if (keyWords > 1) difference |= rows[own + 1] ^ keys[key + 1];
    if (longKeyBit !== 0 && !(keys[key] & longKeyBit)) {
      return (keyWords > 6 ? difference | (rows[own + 6] ^ keys[key + 6]) : difference) === 0;
    }
    if (keyWords > 2) difference |= rows[own + 2] ^ keys[key + 2];
    if (keyWords > 3) difference |= rows[own + 3] ^ keys[key + 3];
    if (keyWords > 4) difference |= rows[own + 4] ^ keys[key + 4];
    if (keyWords > 5) for (let i = 5; i < keyWords; i++) difference |= rows[own + i] ^ keys[key + i];
    return difference === 0;
  };

  return { hashOf, holds, hashOfRow: (row) => hashOf(rows, Math.imul(row, stride) + RowWord.Key) };
}
