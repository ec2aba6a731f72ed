import { inSlices, type Work } from "../../clock/slices.ts";
import { Doorbell } from "../../memory/doorbell.ts";
import { createRing, RingConsumer, type SharedRing } from "../../memory/ring.ts";

/** 4 MiB, of which only what has been used is resident. */
const QUEUE_WORDS = 1 << 20;
const MESSAGES_PER_STEP = 64;
/** How long events are batched after a delivery, so that a trickle of samples does not cost a wake-up each. */
const GATHER_MS = 100;

/** The main thread's end of a capture worker's event queue. */
export class EventInbox {
  readonly ring: SharedRing;
  private readonly doorbell = new Doorbell();
  private readonly consumer: RingConsumer;
  private isClosed = false;

  /** The message is valid only until the listener returns. */
  constructor(private readonly listener: (message: RingConsumer) => void) {
    this.ring = createRing(QUEUE_WORDS, this.doorbell);
    this.consumer = new RingConsumer(this.ring);
  }

  /** Delivers messages as they come, until `close`. */
  async listen(): Promise<void> {
    while (!this.isClosed) {
      await inSlices(this.deliverAll());
      await this.doorbell.waitBriefly(() => this.isClosed || this.consumer.usedWords() >= QUEUE_WORDS / 4, GATHER_MS);
      await this.doorbell.waitAsync(() => this.isClosed || !this.consumer.isEmpty);
    }
  }

  /** Synchronously delivers the messages that are in the ring now, but none that the worker adds meanwhile. */
  catchUp(): void {
    for (let left = this.consumer.usedWords(); left > 0 && this.consumer.peek(); ) left -= this.deliver();
  }

  close(): void {
    this.isClosed = true;
    this.doorbell.notify();
  }

  private *deliverAll(): Work {
    for (let count = 1; !this.isClosed && this.consumer.peek(); count++) {
      this.deliver();
      if (count % MESSAGES_PER_STEP === 0) yield;
    }
  }

  /** Returns the message's length. */
  private deliver(): number {
    const { consumer } = this;
    this.listener(consumer);
    consumer.release();
    return consumer.end - consumer.start;
  }
}
