import type { RingProducer } from "../../memory/ring.ts";
import { EVENT_TYPES, type EventQueue } from "../analyser.ts";
import type { RecordWriter } from "./record-writer.ts";

/** One analyser's end of its worker's event queue. A message's kind holds the analyser's id and the event's type. */
export class EventWriter implements EventQueue {
  readonly words: Int32Array;
  readonly doubles: Float64Array;
  private readonly ring: RingProducer;

  constructor(
    private readonly output: RecordWriter,
    private readonly id: number,
  ) {
    this.ring = output.eventRing;
    this.words = this.ring.words;
    this.doubles = this.ring.doubles;
  }

  get isEmpty(): boolean {
    return this.ring.isEmpty;
  }

  get isCongested(): boolean {
    return this.output.isEventQueueCongested;
  }

  reserve(words: number): number {
    return this.output.reserveEvent(words);
  }

  waitForRoom(words: number): number {
    return this.ring.reserve(words, Number.POSITIVE_INFINITY);
  }

  commit(type: number, words: number): void {
    this.ring.commit(this.id * EVENT_TYPES + type, words);
  }

  wake(): void {
    this.ring.wake();
  }
}
