// The gaps in a TCP flow's sequence numbers. They tell a segment that was overtaken from one that was sent again.
import type { Counters } from "../../../memory/counters.ts";
import { FlowCounter, State, Word } from "./flow-layout.ts";
import type { Packet } from "./packet.ts";
import { Entry, NO_ENTRY, type PendingLists } from "./pending-lists.ts";

const UNKNOWN_ROUND_TRIP_US = 3000;
/** For one flow. Each late segment searches them. */
const MOST_GAPS = 64;

/** A gap is kept for one round trip only: whatever fills it later is a retransmission. */
export class Gaps {
  constructor(
    private readonly rows: Int32Array,
    private readonly packet: Packet,
    private readonly pending: PendingLists,
    private readonly counters: Counters,
  ) {}

  /** The packet's sender has skipped the sequence numbers from `from` up to `to`. */
  open(base: number, from: number, to: number): void {
    const { packet, pending } = this;
    const hasRoom = this.dropOld(base, packet.at) < MOST_GAPS;
    const entry = hasRoom ? pending.add(base, packet.at, packet.side) : NO_ENTRY;
    if (entry === NO_ENTRY) {
      this.counters.add(FlowCounter.Untracked, 1);
      return;
    }
    pending.words[entry + Entry.From] = from;
    pending.words[entry + Entry.To] = to;
  }

  /** Whether the packet, with these sequence numbers, fills all or a part of a gap that is still kept. */
  fill(base: number, from: number, to: number): boolean {
    const { packet, pending } = this;
    const { words } = pending;
    this.dropOld(base, packet.at);
    for (let before = NO_ENTRY, gap = this.rows[base + Word.Pending]; gap !== NO_ENTRY; ) {
      const gapFrom = words[gap + Entry.From];
      const gapTo = words[gap + Entry.To];
      if (words[gap + Entry.Id] !== packet.side || ((to - gapFrom) | 0) <= 0 || ((gapTo - from) | 0) <= 0) {
        before = gap;
        gap = words[gap + Entry.Next];
        continue;
      }
      const leavesFront = ((from - gapFrom) | 0) > 0;
      const leavesBack = ((gapTo - to) | 0) > 0;
      if (leavesFront) words[gap + Entry.To] = from;
      else if (leavesBack) words[gap + Entry.From] = to;
      else pending.remove(base, before, gap);
      if (leavesFront && leavesBack) this.split(base, words[gap + Entry.At], to, gapTo);
      return true;
    }
    return false;
  }

  /** Forgets the gaps that are a round trip old at the time `at`, and returns how many are left. */
  dropOld(base: number, at: number): number {
    const { pending } = this;
    const roundTrip = this.roundTrip(base);
    let left = 0;
    for (let before = NO_ENTRY, gap = this.rows[base + Word.Pending]; gap !== NO_ENTRY; ) {
      if (((at - pending.words[gap + Entry.At]) | 0) >= roundTrip) gap = pending.remove(base, before, gap);
      else {
        left++;
        before = gap;
        gap = pending.words[gap + Entry.Next];
      }
    }
    return left;
  }

  /** The back part of a gap keeps the time at which the whole opened. */
  private split(base: number, openedAt: number, from: number, to: number): void {
    const newest = this.rows[base + Word.Pending];
    this.open(base, from, to);
    const added = this.rows[base + Word.Pending];
    if (added !== newest) this.pending.words[added + Entry.At] = openedAt;
  }

  private roundTrip(base: number): number {
    const { rows } = this;
    const isKnown = (~rows[base + Word.State] & (State.HasSyn | State.HasAck)) === 0;
    const roundTrip = (rows[base + Word.AckAt] - rows[base + Word.SynAt]) | 0;
    return isKnown && roundTrip >= 0 ? roundTrip : UNKNOWN_ROUND_TRIP_US;
  }
}
