// The writer's private map from a key's hash to its row: open addressing with linear probing.
//
//   slot:  | hash | row + 1 |     0 in the second word marks a free slot
//
// With the whole hash in the slot, growing and deleting never have to visit a row.

export enum Slot {
  Hash = 0,
  Row = 1,
  Words = 2,
}

const FIRST_SLOTS = 256;

export class HashIndex {
  slots = new Int32Array(FIRST_SLOTS * Slot.Words);
  /** Turns a hash, or a step past the end, into the offset of a slot. */
  mask = (FIRST_SLOTS - 1) * Slot.Words;
  private count = 0;

  add(hash: number, row: number): void {
    if (++this.count * 2 * Slot.Words > this.slots.length) this.grow();
    this.place(hash, row + 1);
  }

  /** Closes the gap by moving later entries back, so that a table that churns collects no tombstones. */
  delete(hash: number, row: number): void {
    const { slots, mask } = this;
    let gap = hash & mask;
    while (slots[gap + Slot.Row] !== row + 1) gap = (gap + Slot.Words) & mask;
    for (let at = (gap + Slot.Words) & mask; slots[at + Slot.Row] !== 0; at = (at + Slot.Words) & mask) {
      const home = slots[at + Slot.Hash] & mask;
      if (((at - home) & mask) < ((at - gap) & mask)) continue;
      slots[gap + Slot.Hash] = slots[at + Slot.Hash];
      slots[gap + Slot.Row] = slots[at + Slot.Row];
      gap = at;
    }
    slots[gap + Slot.Row] = 0;
    this.count--;
  }

  private place(hash: number, entry: number): void {
    const { slots, mask } = this;
    let at = hash & mask;
    while (slots[at + Slot.Row] !== 0) at = (at + Slot.Words) & mask;
    slots[at + Slot.Hash] = hash;
    slots[at + Slot.Row] = entry;
  }

  private grow(): void {
    const old = this.slots;
    this.slots = new Int32Array(old.length * 2);
    this.mask = this.slots.length - Slot.Words;
    for (let at = 0; at < old.length; at += Slot.Words) {
      if (old[at + Slot.Row] !== 0) this.place(old[at + Slot.Hash], old[at + Slot.Row]);
    }
  }
}
