import { Reassembly } from "./reassembly.ts";

/** 30 s, which is long enough for four retransmissions. */
export const LIFE_TICKS = 3000;
const NO_FLOW = -1;

/** A reassembly, and its link in the ring of those in use. */
export class Slot extends Reassembly {
  flow = NO_FLOW;
  takenAt = 0;
  older: Slot = this;
  newer: Slot = this;

  constructor(readonly index: number) {
    super();
  }
}

/**
 * Slots are made when first needed, and are then used again. A full pool evicts its oldest message. The pieces of a real
 * hello come close together, so a flood of half hellos displaces only itself.
 */
export class ReassemblyPool {
  private readonly slots: Slot[] = [];
  private readonly unused: Slot[] = [];
  /** Holds no message: `newer` is the oldest slot in use, and `older` the newest. */
  private readonly ring = new Slot(-1);

  constructor(
    private readonly limit: number,
    private readonly onEviction: () => void,
  ) {}

  take(flow: number, ticks: number): Slot {
    const { ring } = this;
    const slot = this.unused.pop() ?? this.makeRoom(ticks);
    slot.flow = flow;
    slot.takenAt = ticks;
    slot.older = ring.older;
    slot.newer = ring;
    ring.older.newer = slot;
    ring.older = slot;
    return slot;
  }

  /** Undefined if the slot has since been taken from the flow. */
  find(index: number, flow: number): Slot | undefined {
    const slot = this.slots[index];
    return slot.flow === flow ? slot : undefined;
  }

  free(slot: Slot): void {
    this.unused.push(this.detach(slot));
  }

  private makeRoom(ticks: number): Slot {
    const { ring, slots } = this;
    const oldest = ring.newer;
    if (oldest !== ring && ((ticks - oldest.takenAt) | 0) >= LIFE_TICKS) return this.detach(oldest);
    if (slots.length === this.limit) {
      this.onEviction();
      return this.detach(oldest);
    }
    const slot = new Slot(slots.length);
    slots.push(slot);
    return slot;
  }

  private detach(slot: Slot): Slot {
    slot.older.newer = slot.newer;
    slot.newer.older = slot.older;
    slot.flow = NO_FLOW;
    slot.clear();
    return slot;
  }
}
