import type { Message } from "./formats.ts";

interface Waiter {
  /** It is released when so many messages have left the queue since the start. */
  readonly until: number;
  readonly release: () => void;
}

/** The messages that wait for one collector, and those who wait for the messages to leave. */
export class SendQueue {
  /** How many of the messages have records of a live port. */
  liveCount = 0;
  private readonly entries: { readonly message: Message; readonly isLive: boolean }[] = [];
  private head = 0;
  private taken = 0;
  private waiters: Waiter[] = [];

  get length(): number {
    return this.entries.length - this.head;
  }

  get hasWaiters(): boolean {
    return this.waiters.length > 0;
  }

  push(message: Message, isLive: boolean): void {
    this.entries.push({ message, isLive });
    if (isLive) this.liveCount++;
  }

  /** The queue must not be empty. */
  take(): Message {
    const { message, isLive } = this.entries[this.head++];
    if (isLive) this.liveCount--;
    this.taken++;
    // Array.shift would move the whole of a long queue each time.
    if (this.head >= this.length) {
      this.entries.splice(0, this.head);
      this.head = 0;
    }
    return message;
  }

  /** Settles at the first `releaseDue` after all but `left` of the present messages have been taken. */
  shrunkTo(left: number): Promise<void> {
    return new Promise((release) => this.waiters.push({ until: this.taken + this.length - left, release }));
  }

  releaseDue(): void {
    this.releaseUpTo(this.taken);
  }

  releaseAll(): void {
    this.releaseUpTo(Number.POSITIVE_INFINITY);
  }

  private releaseUpTo(taken: number): void {
    for (const { until, release } of this.waiters) if (until <= taken) release();
    this.waiters = this.waiters.filter(({ until }) => until > taken);
  }
}
