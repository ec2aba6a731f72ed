import type { SinkOutput } from "../../capture/frame-sink.ts";
import { type LossPlace, Total } from "../../capture/totals.ts";
import { NO_ROOM, type RingProducer } from "../../memory/ring.ts";
import { LINE_WORDS } from "../../memory/table-layout.ts";
import { BATCH_RECORDS, DecodedWord, Message, RecordWord } from "../records.ts";

const FOREVER = Number.POSITIVE_INFINITY;

/**
 * Prefetches a batch's cache lines with a store to each, so that the misses overlap. The consumer's core holds the
 * lines, and writing record by record would stall on each in turn.
 */
function prefetchLines(words: Int32Array, start: number, end: number): void {
  for (let at = start; at < end; at += LINE_WORDS) words[at] = 0;
}

/** The analysers that run in the capture worker itself. */
export interface BatchObserver {
  /** Gets each batch of records before it is sent. */
  onRecords(start: number, end: number, step: number): void;
  /** Called before the totals are published. */
  flush(isBarrier: boolean): void;
}

/** Batches a source's records and totals into its ring. It also owns the worker's end of the event queue. */
export class RecordWriter implements SinkOutput {
  readonly words: Int32Array;
  /** Counts since the last flush, by Total. */
  readonly tally = new Float64Array(Total.Count);
  /** Changes whenever frames are lost. */
  losses = 0;
  observer: BatchObserver | undefined;
  private recordWords: number = RecordWord.Words;
  private start = 0;
  private at = 0;
  private end = 0;
  private isOverloaded = false;
  private dropsBeforeRetry = 0;

  /**
   * Backpressure: a full ring is waited for up to `timeoutMs`. After that, frames are dropped until it has room again.
   */
  constructor(
    private readonly ring: RingProducer,
    readonly eventRing: RingProducer,
    private readonly timeoutMs: number,
    /** Keeps the totals that did not fit in the ring, so that a restarted worker can send them. */
    private readonly unsent: Float64Array = new Float64Array(Total.Count),
  ) {
    this.tally.set(unsent);
    this.words = ring.words;
  }

  /** The offset in `words` at which to write a record, or NO_ROOM, in which case the frame was counted as lost. */
  claim(): number {
    if (this.at === this.end && !this.beginBatch()) {
      this.tally[Total.LostInProbe]++;
      this.losses = (this.losses + 1) | 0;
      return NO_ROOM;
    }
    this.at += this.recordWords;
    return this.at - this.recordWords;
  }

  /** Whether the records from now on are decoded ones. */
  setDecoded(isDecoded: boolean): void {
    this.commitBatch();
    this.recordWords = isDecoded ? DecodedWord.Words : RecordWord.Words;
  }

  /** Like `eventRing.reserve`. A file waits for the main thread; a live source counts a loss instead. */
  reserveEvent(words: number): number {
    const offset = this.eventRing.reserve(words, this.timeoutMs === FOREVER ? FOREVER : 0);
    if (offset === NO_ROOM) this.tally[Total.LostEvents]++;
    return offset;
  }

  countLoss(place: LossPlace, frames: number): void {
    if (frames <= 0) return;
    this.tally[Total.DropEvents]++;
    this.tally[place] += frames;
    this.losses = (this.losses + 1) | 0;
  }

  /**
   * Publishes all records and totals so far, and wakes the consumers. Totals that do not fit wait for the next flush.
   */
  flush(): void {
    this.observer?.flush(false);
    this.publishTotals();
    this.ring.wake();
    if (!this.eventRing.isEmpty) this.eventRing.wakeIfIdle();
  }

  /** Like `flush`, but wakes nobody. */
  publishTotals(): void {
    this.publish(this.isOverloaded ? 0 : this.timeoutMs);
  }

  /** Sends a message that comes after everything so far, and is never dropped. */
  mark(kind: Message.Barrier | Message.Paused | Message.Ended, value: number): void {
    this.observer?.flush(true);
    this.publish(FOREVER);
    this.ring.doubles[this.ring.reserve(2, FOREVER) / 2] = value;
    this.ring.commit(kind, 2);
    this.ring.wake();
  }

  markPause(time: number): void {
    this.mark(Message.Paused, time);
  }

  private publish(timeoutMs: number): void {
    this.commitBatch();
    if (this.tally.every((count) => count === 0)) return;
    const offset = this.ring.reserve(2 * Total.Count, timeoutMs);
    if (offset === NO_ROOM) {
      this.unsent.set(this.tally);
      return;
    }
    this.ring.doubles.set(this.tally, offset / 2);
    this.ring.commit(Message.Tally, 2 * Total.Count);
    this.tally.fill(0);
    this.unsent.fill(0);
  }

  /** Ends the batch, so that the next change of configuration applies from the next record on. */
  commitBatch(): void {
    if (this.at > this.start) {
      this.observer?.onRecords(this.start, this.at, this.recordWords);
      const kind = this.recordWords === RecordWord.Words ? Message.Frames : Message.DecodedFrames;
      this.ring.commit(kind, this.at - this.start);
    }
    this.start = this.at = this.end = 0;
  }

  private beginBatch(): boolean {
    if (this.dropsBeforeRetry > 0) {
      this.dropsBeforeRetry--;
      return false;
    }
    this.commitBatch();
    const size = BATCH_RECORDS * this.recordWords;
    const offset = this.ring.reserve(size, this.isOverloaded ? 0 : this.timeoutMs);
    if (offset === NO_ROOM) {
      if (!this.isOverloaded) this.tally[Total.DropEvents]++;
      this.isOverloaded = true;
      this.dropsBeforeRetry = BATCH_RECORDS;
      return false;
    }
    this.isOverloaded = false;
    this.start = this.at = offset;
    this.end = offset + size;
    prefetchLines(this.words, offset, this.end);
    return true;
  }
}
