// The counts of one interval, by server or by server and client. Only the main thread uses it.
//
//   key:     | 2 × local index + is IPv6 | server, 4 words | client, 4 words (only in a table of pairs) |
//   counts:  a double for each Count
//
// An IPv4 address is the last of its four words. Keys sort as the rows' indexes do. Rows never move, and none is
// evicted: the table lasts for one interval.

import { NO_ROW } from "../../memory/hash-index.ts";
import { SortKeys } from "../../memory/sort-keys.ts";
import { unpredictableWords } from "../../unpredictable.ts";

export enum KeyWord {
  Protocol = 0,
  Server = 1,
  Client = 5,
  Count = 9,
}

export const ADDRESS_WORDS = 4;

export enum Count {
  Responses,
  SumUs,
  MinUs,
  MaxUs,
  ClientOctets,
  ServerOctets,
  Retries,
  Timeouts,
  Clients,
  FirstBucket,
  Length = FirstBucket + 7,
}

const FIRST_CAPACITY = 64;
const SLOTS_PER_ROW = 2;

/** Two secret factors for each word of a key, so that a sender cannot pick addresses that collide. */
const FACTORS = unpredictableWords(2 * KeyWord.Count);

/** The most octets that a row takes. The slots are rounded up to a power of two. */
export function rowOctets(keyWords: number): number {
  return 4 * keyWords + 8 * Count.Length + 2 * 4 * SLOTS_PER_ROW;
}

export class TimeTable {
  size = 0;
  keys: SortKeys;
  counts = new Float64Array(0);
  private capacity = 0;
  /** Open addressing: each is a row + 1, or 0. */
  private slots = new Int32Array(1);

  /** A key is the first `keyWords` words of what `findOrAdd` is given. */
  constructor(
    readonly keyWords: number,
    private readonly limit: number,
  ) {
    this.keys = this.keysFor(0);
  }

  /** NO_ROW if the key is new and the table is full. */
  findOrAdd(key: Uint32Array): number {
    if (this.size === this.capacity && this.size < this.limit) this.grow();
    const slot = this.slotOf(key, 0);
    if (this.slots[slot] !== 0) return this.slots[slot] - 1;
    if (this.size === this.limit) return NO_ROW;
    const { keyWords } = this;
    for (let i = 0; i < keyWords; i++) this.keys.words[this.size * keyWords + i] = key[i];
    this.slots[slot] = ++this.size;
    return this.size - 1;
  }

  get(row: number, count: Count): number {
    return this.counts[row * Count.Length + count];
  }

  add(row: number, count: Count, amount: number): void {
    this.counts[row * Count.Length + count] += amount;
  }

  addResponse(row: number, waitUs: number, bucket: number): void {
    const { counts } = this;
    const at = row * Count.Length;
    if (counts[at + Count.Responses]++ === 0 || waitUs < counts[at + Count.MinUs]) counts[at + Count.MinUs] = waitUs;
    if (waitUs > counts[at + Count.MaxUs]) counts[at + Count.MaxUs] = waitUs;
    counts[at + Count.SumUs] += waitUs;
    counts[at + Count.FirstBucket + bucket]++;
  }

  /** Those that were answered, and those that timed out. */
  requests(row: number): number {
    return this.get(row, Count.Responses) + this.get(row, Count.Timeouts);
  }

  isEmpty(row: number): boolean {
    const octets = this.get(row, Count.ClientOctets) + this.get(row, Count.ServerOctets);
    return this.requests(row) + this.get(row, Count.Retries) + octets === 0;
  }

  /** Leaves the protocol's rows empty. */
  clearProtocol(localIndex: number): void {
    const { words } = this.keys;
    for (let row = 0; row < this.size; row++) {
      if (words[row * this.keyWords + KeyWord.Protocol] >>> 1 !== localIndex) continue;
      this.counts.fill(0, row * Count.Length, (row + 1) * Count.Length);
    }
  }

  /** The slot that has the key at `at` in `words`, or the free one where it belongs. */
  private slotOf(words: Uint32Array, at: number): number {
    const { slots, keyWords } = this;
    const own = this.keys.words;
    const mask = slots.length - 1;
    let hash = 0;
    for (let i = 0; i < keyWords; i++) {
      const word = words[at + i];
      hash = (hash + Math.imul(word, FACTORS[2 * i]) + Math.imul(word >>> 16, FACTORS[2 * i + 1])) | 0;
    }
    hash = Math.imul(hash ^ (hash >>> 16), 0x2c1b3c6d);
    for (let slot = (hash ^ (hash >>> 15)) & mask; ; slot = (slot + 1) & mask) {
      if (slots[slot] === 0) return slot;
      const start = (slots[slot] - 1) * keyWords;
      let same = 0;
      while (same < keyWords && own[start + same] === words[at + same]) same++;
      if (same === keyWords) return slot;
    }
  }

  private grow(): void {
    const { keys, counts } = this;
    this.capacity = Math.min(Math.max(4 * this.capacity, FIRST_CAPACITY), this.limit);
    this.keys = this.keysFor(this.capacity);
    this.keys.words.set(keys.words);
    this.counts = new Float64Array(this.capacity * Count.Length);
    this.counts.set(counts);
    this.slots = new Int32Array(1 << (32 - Math.clz32(SLOTS_PER_ROW * this.capacity - 1)));
    for (let row = 0; row < this.size; row++) this.slots[this.slotOf(this.keys.words, row * this.keyWords)] = row + 1;
  }

  private keysFor(capacity: number): SortKeys {
    return new SortKeys([{ offset: 0, length: 4 * this.keyWords }], capacity);
  }
}
