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
  private readonly holds = new Set<Promise<unknown>>();

  /** The message is valid only until the listener returns. If that returns a promise, `listen` waits for it. */
  constructor(private readonly listener: (message: RingConsumer) => unknown) {
    this.ring = createRing(QUEUE_WORDS, this.doorbell);
    this.consumer = new RingConsumer(this.ring);
  }

  /** Delivers messages as they come, until `close`. */
  async listen(): Promise<void> {
    while (!this.isClosed) {
      await inSlices(this.deliverAll());
      if (this.isHeld) {
        await this.released();
        continue;
      }
      await this.doorbell.waitBriefly(() => this.isClosed || this.consumer.usedWords() >= QUEUE_WORDS / 4, GATHER_MS);
      await this.doorbell.waitAsync(() => this.isClosed || !this.consumer.isEmpty);
    }
  }

  /** Synchronously delivers the messages that are in the ring now, but none that the worker adds meanwhile. */
  catchUp(): void {
    for (let left = this.consumer.usedWords(); left > 0 && this.consumer.peek(); ) left -= this.deliver();
  }

  get isHeld(): boolean {
    return this.holds.size > 0;
  }

  /** Settles when no listener applies backpressure. */
  async released(): Promise<void> {
    while (this.isHeld) await Promise.allSettled(this.holds);
  }

  close(): void {
    this.isClosed = true;
    this.doorbell.notify();
  }

  private *deliverAll(): Work {
    for (let count = 1; !this.isClosed && !this.isHeld && this.consumer.peek(); count++) {
      this.deliver();
      if (count % MESSAGES_PER_STEP === 0) yield;
    }
  }

  /** Returns the message's length. */
  private deliver(): number {
    const { consumer } = this;
    const hold = this.listener(consumer);
    if (hold instanceof Promise && !this.holds.has(hold)) {
      const release = (): boolean => this.holds.delete(hold);
      this.holds.add(hold);
      hold.then(release, release);
    }
    consumer.release();
    return consumer.end - consumer.start;
  }
}
