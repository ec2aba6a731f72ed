import { errorCode } from "../failure.ts";

const RETRY_MS = 250;

/** A non-blocking writer for a pipe whose reader may be slow or gone. It drops only whole lines. */
export class Backlog {
  private waiting: Buffer = Buffer.alloc(0);
  private dropped = 0;
  private retry: NodeJS.Timeout | undefined;

  /**
   * `write` gives how many octets were taken, and throws EAGAIN for none. Past `limit` octets, texts are dropped
   * until the reader has caught up; `onDropped` is then called with their number.
   */
  constructor(
    private readonly write: (octets: Uint8Array) => number,
    private readonly limit: number,
    private readonly onDropped?: (count: number) => void,
  ) {}

  add(text: string): void {
    if (this.dropped > 0 || this.waiting.length > this.limit) this.dropped++;
    else this.waiting = Buffer.concat([this.waiting, Buffer.from(text)]);
    this.flush();
  }

  private flush(): void {
    try {
      while (this.waiting.length > 0) this.waiting = this.waiting.subarray(this.write(this.waiting));
    } catch (error) {
      if (errorCode(error) === "EAGAIN") this.flushLater();
      // It is closed or broken, and there is nowhere left to say so.
      else this.waiting = Buffer.alloc(0);
      return;
    }
    const { dropped } = this;
    this.dropped = 0;
    if (dropped > 0) this.onDropped?.(dropped);
  }

  /** Pending output does not keep the process alive. */
  private flushLater(): void {
    this.retry ??= setTimeout(() => {
      this.retry = undefined;
      this.flush();
    }, RETRY_MS).unref();
  }
}
