// Short lists that only a few flows have at a time: TCP's open gaps, and DNS queries that wait for their answers. All
// lists of a shard share one pool, so that a flow's row needs only the offset of its newest entry.
import { Word } from "./flow-layout.ts";

const ENTRIES = 1 << 16;

export enum Entry {
  Next,
  /** The low 32 bits of the time at which it was added. */
  At,
  /** For a query, its ID. For a gap: the side that left it, and its first and one above its last sequence number. */
  Id,
  From,
  To,
  Words,
}

/** The end of a list. No entry has this offset. */
export const NO_ENTRY = 0;

export class PendingLists {
  readonly words = new Int32Array((1 + ENTRIES) * Entry.Words);
  private firstFree = NO_ENTRY;
  private unused: number = Entry.Words;

  /** `base` is always the offset of a flow in `rows`. */
  constructor(private readonly rows: Int32Array) {}

  /** Returns the new entry's offset, or NO_ENTRY if the pool is used up. */
  add(base: number, at: number, id: number): number {
    const { words, rows } = this;
    let entry = this.firstFree;
    if (entry !== NO_ENTRY) this.firstFree = words[entry + Entry.Next];
    else if (this.unused === words.length) return NO_ENTRY;
    else {
      entry = this.unused;
      this.unused += Entry.Words;
    }
    words[entry + Entry.Next] = rows[base + Word.Pending];
    words[entry + Entry.At] = at;
    words[entry + Entry.Id] = id;
    rows[base + Word.Pending] = entry;
    return entry;
  }

  /** `before` is the entry that precedes it in the list, or NO_ENTRY. Returns the entry that followed it. */
  remove(base: number, before: number, entry: number): number {
    const { words } = this;
    const next = words[entry + Entry.Next];
    if (before === NO_ENTRY) this.rows[base + Word.Pending] = next;
    else words[before + Entry.Next] = next;
    words[entry + Entry.Next] = this.firstFree;
    this.firstFree = entry;
    return next;
  }

  clear(base: number): void {
    for (let entry = this.rows[base + Word.Pending]; entry !== NO_ENTRY; ) entry = this.remove(base, NO_ENTRY, entry);
  }
}
