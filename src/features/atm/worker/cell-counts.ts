import type { EventQueue } from "../../../engine/analyser.ts";
import { CellEvent, CountWord, MAX_CIRCUITS } from "./atm-spec.ts";

const COUNTS_PER_MESSAGE = 1024;
/** Sent before any one count could leave 31 bits. */
const MAX_UNSENT_CELLS = 2 ** 30;

/**
 * Cell counts by circuit that have not yet been sent to the main thread. The main thread learns a circuit's owner from
 * signalling on the same queue, so each count must be sent before any later signalling message, and none may be
 * dropped.
 */
export class CellCounts {
  /** An entry for each row of the circuit table, laid out as it is sent. */
  private readonly entries = new Int32Array(MAX_CIRCUITS * CountWord.Words);
  private readonly waitingRows = new Int32Array(MAX_CIRCUITS);
  /** How many circuits have something to send. */
  waiting = 0;
  /** Whether anything was counted since `sendAll`. */
  hasNews = false;
  private cells = 0;

  constructor(private readonly events: EventQueue) {}

  add(row: number, circuit: number, direction: number, cells: number, ticks: number): void {
    const { entries } = this;
    const at = row * CountWord.Words;
    if (entries[at + CountWord.Circuit] !== circuit) this.begin(row, circuit, ticks);
    entries[at + CountWord.Cells + direction] += cells;
    this.cells += cells;
    if (this.cells > MAX_UNSENT_CELLS) this.send();
  }

  send(): void {
    const { entries, events } = this;
    for (let first = 0; first < this.waiting; first += COUNTS_PER_MESSAGE) {
      const count = Math.min(this.waiting - first, COUNTS_PER_MESSAGE);
      let to = events.waitForRoom(count * CountWord.Words);
      for (let i = first; i < first + count; i++) {
        const from = this.waitingRows[i] * CountWord.Words;
        for (let word = from; word < from + CountWord.Words; word++) {
          events.words[to++] = entries[word];
          entries[word] = 0;
        }
      }
      events.commit(CellEvent.Counts, count * CountWord.Words);
    }
    this.waiting = this.cells = 0;
  }

  /** Sends all counts, then the empty event that makes the main thread update its tables. */
  sendAll(): void {
    this.send();
    this.hasNews = false;
    this.events.waitForRoom(0);
    this.events.commit(CellEvent.Counts, 0);
    this.events.wake();
  }

  private begin(row: number, circuit: number, ticks: number): void {
    const at = row * CountWord.Words;
    // The row belonged to another circuit, which has been evicted.
    if (this.entries[at + CountWord.Circuit] !== 0) this.send();
    this.entries[at + CountWord.Circuit] = circuit;
    this.entries[at + CountWord.Ticks] = ticks;
    this.waitingRows[this.waiting++] = row;
    this.hasNews = true;
  }
}
