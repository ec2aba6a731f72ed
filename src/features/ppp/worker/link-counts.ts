import type { EventQueue } from "../../../engine/analyser.ts";
import { PacedFlush } from "../../../engine/paced-flush.ts";
import { NO_ROW } from "../../../memory/hash-index.ts";
import { createTable } from "../../../memory/table-layout.ts";
import { tableWriter } from "../../../memory/table-writer.ts";
import { Entry, PppEvent } from "./ppp-spec.ts";

export const MAX_ROWS = 65_536;
/** A scratch row that is not in the table, for transient frames. */
const SPARE_ROW = MAX_ROWS;
const ENTRIES_PER_MESSAGE = 256;

/** Counts for each pair of ends that have not yet been sent to the main thread. None is lost when a row is evicted. */
export class LinkCounts {
  /** An Entry for each row. */
  readonly entries = new Float64Array((MAX_ROWS + 1) * Entry.Doubles);
  /** For each row and side: the longest information field that it may send, or 0 if that is not known. */
  readonly limits = new Uint16Array(2 * (MAX_ROWS + 1));
  /** For each row and side: 1 if it has agreed to send multilink fragments with the short header. */
  readonly sendsShortHeaders = new Uint8Array(2 * (MAX_ROWS + 1));
  /** Whether `rowOf` has just added the row. */
  isNew = false;
  private readonly key = new Int32Array(5);
  private readonly table = tableWriter(createTable({ keyWords: 5, counters: 0 }, MAX_ROWS), this.key, {
    added: () => {
      this.isNew = true;
    },
    removed: () => this.sendAll(),
  });
  private readonly waitingRows = new Int32Array(MAX_ROWS + 1);
  private readonly isWaiting = new Uint8Array(MAX_ROWS + 1);
  private waiting = 0;
  private readonly paced = new PacedFlush(() => {
    this.sendAll();
    this.events.wake();
  });

  constructor(private readonly events: EventQueue) {}

  flush(isBarrier: boolean): void {
    if (isBarrier) this.sendAll();
    else if (this.waiting > 0) this.paced.soon(this.waiting);
  }

  /** Each address is given as its first four octets and its last two. A transient frame uses the scratch row. */
  rowOf(place: number, high0: number, low0: number, high1: number, low1: number, isTransient = false): number {
    const { key, entries } = this;
    key[0] = place;
    key[1] = high0;
    key[2] = low0;
    key[3] = high1;
    key[4] = low1;
    this.isNew = false;
    const row = isTransient ? SPARE_ROW : this.table.findOrAdd(0, NO_ROW);
    if (this.isNew || isTransient) {
      const at = row * Entry.Doubles;
      entries[at + Entry.Place] = place;
      entries[at + Entry.Address] = (high0 >>> 0) * 0x1_0000 + low0;
      entries[at + Entry.Address + 1] = (high1 >>> 0) * 0x1_0000 + low1;
      this.limits[2 * row] = this.limits[2 * row + 1] = 0;
      this.sendsShortHeaders[2 * row] = this.sendsShortHeaders[2 * row + 1] = 0;
    }
    return row;
  }

  /** Marks the row's counts to be sent at the next flush. */
  hold(row: number): void {
    if (this.isWaiting[row]) return;
    this.isWaiting[row] = 1;
    this.waitingRows[this.waiting++] = row;
  }

  /** Moves a row's entry to the event queue, at an offset in doubles. */
  moveOut(row: number, to: number): void {
    const { entries } = this;
    const { doubles } = this.events;
    const at = row * Entry.Doubles;
    for (let i = 0; i < Entry.Doubles; i++) doubles[to + i] = entries[at + i];
    entries.fill(0, at + Entry.HasData, at + Entry.Doubles);
  }

  sendAll(): void {
    const { events } = this;
    for (let first = 0; first < this.waiting; first += ENTRIES_PER_MESSAGE) {
      const count = Math.min(this.waiting - first, ENTRIES_PER_MESSAGE);
      const to = events.waitForRoom(2 * count * Entry.Doubles) / 2;
      for (let i = 0; i < count; i++) {
        const row = this.waitingRows[first + i];
        this.moveOut(row, to + i * Entry.Doubles);
        this.isWaiting[row] = 0;
      }
      events.commit(PppEvent.Counts, 2 * count * Entry.Doubles);
    }
    this.waiting = 0;
  }
}
