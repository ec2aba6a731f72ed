/** Keeps the main thread's share of the work small, however many entries are busy. */
const MS_PER_ENTRY = 0.05;
const SHORTEST_MS = 20;

/** Sends the counts that an analyser holds back, the less often the more there are. */
export class PacedFlush {
  private sentAt = 0;
  private timer: NodeJS.Timeout | undefined;

  constructor(private readonly send: () => void) {}

  /** `entries` is how many wait. */
  soon(entries: number): void {
    const remaining = this.sentAt + Math.max(entries * MS_PER_ENTRY, SHORTEST_MS) - performance.now();
    if (remaining <= 0) this.now();
    else this.timer ??= setTimeout(() => this.now(), remaining);
  }

  now(): void {
    clearTimeout(this.timer);
    this.timer = undefined;
    this.sentAt = performance.now();
    this.send();
  }
}
