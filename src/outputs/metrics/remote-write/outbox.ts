import type { Clock } from "../../../clock/clock.ts";
import { type LimitedLog, limitedLog } from "../../../clock/limited-log.ts";
import type { Samples } from "../../../engine/dataset/samples.ts";
import type { Request } from "./encoder.ts";
import type { Receiver } from "./receiver.ts";

const FIRST_BACKOFF_MS = 500;
const MAX_BACKOFF_MS = 30_000;
const MAX_RETRY_AFTER_MS = 300_000;
/** For each kind of trouble. */
const WARNINGS = { perSecond: 1 / 600, burst: 1 };

export type Log = (level: "warn" | "info", message: string) => void;
type Loss = "queueFull" | "rejected" | "clock";

/** The requests that wait for the receiver. They go one at a time, oldest first, so each series stays in order. */
export class Outbox {
  private readonly queue: Request[] = [];
  /** A request that is under way stays first in the queue until it is answered. */
  private isUnderWay = false;
  private bytes = 0;
  private readonly sent = { samples: 0, bytes: 0 };
  private readonly dropped: Record<Loss, number> = { queueFull: 0, rejected: 0, clock: 0 };
  private failures = 0;
  private readonly warnings = new Map<Loss | "failed", LimitedLog>();
  private hasWarnedOfOutage = false;
  private sending: Promise<void> | undefined;
  private wake = (): void => {};
  private state: "open" | "flushing" | "closed" = "open";

  constructor(
    private readonly receiver: Pick<Receiver, "name" | "send" | "close">,
    private readonly maxBytes: number,
    private readonly clock: Clock,
    private readonly log: Log,
  ) {}

  add(requests: readonly Request[]): void {
    for (const request of requests) {
      this.queue.push(request);
      this.bytes += request.body.length;
    }
    while (this.bytes > this.maxBytes && this.queue.length > 1) {
      const { samples } = this.remove(this.isUnderWay ? 1 : 0);
      this.drop("queueFull", samples, "the queue is full (a larger --remote-write-queue lasts longer)");
    }
    if (this.queue.length > 0 && this.state !== "closed") this.sending ??= this.sendAll();
  }

  drop(loss: Loss, samples: number, why: string): void {
    this.dropped[loss] += samples;
    this.warn(loss, `samples are dropped: ${why}`);
  }

  /** Tries at once, and settles when all is sent or one more request has failed. */
  async flush(): Promise<void> {
    if (this.state === "open") this.state = "flushing";
    this.wake();
    await this.sending;
  }

  close(): void {
    this.state = "closed";
    this.wake();
    this.receiver.close();
    const left = this.queuedSamples();
    if (left > 0) this.say("warn", `${left} samples were not sent before the stop`);
  }

  // biome-ignore format: a metric a line
  report(out: Samples): void {
    out.add("rmon_remote_write_sent_samples_total", "Samples that the receiver accepted.", this.sent.samples);
    out.add("rmon_remote_write_sent_bytes_total", "The compressed bodies of the requests that the receiver accepted.", this.sent.bytes);
    out.addBy("rmon_remote_write_dropped_samples_total", "Samples that were given up.", "reason", this.dropped);
    out.add("rmon_remote_write_retries_total", "Requests that failed, and were kept for another try.", this.failures);
    out.add("rmon_remote_write_queued_samples", "Samples that wait.", this.queuedSamples());
    out.add("rmon_remote_write_queue_bytes", "The compressed requests that wait.", this.bytes);
    out.add("rmon_remote_write_queue_limit_bytes", "The most that the waiting requests may take.", this.maxBytes);
  }

  private async sendAll(): Promise<void> {
    for (let backoff = FIRST_BACKOFF_MS; this.queue.length > 0; ) {
      const isLastTry = this.state !== "open";
      this.isUnderWay = true;
      const outcome = await this.receiver.send(this.queue[0].body);
      this.isUnderWay = false;
      if (this.state === "closed") return;
      if (outcome.kind !== "failed") {
        const request = this.remove(0);
        if (outcome.kind === "rejected") this.drop("rejected", request.samples, outcome.reason);
        else this.countSent(request);
        backoff = FIRST_BACKOFF_MS;
        continue;
      }
      this.failures++;
      if (isLastTry) return;
      if (this.warn("failed", `${outcome.reason}; samples are queued until it works`)) this.hasWarnedOfOutage = true;
      // At random within its upper half, so that a fleet does not come back all at once.
      const jittered = (backoff * (1 + Math.random())) / 2;
      if (!(await this.pause(Math.max(jittered, Math.min(outcome.retryAfterMs ?? 0, MAX_RETRY_AFTER_MS))))) return;
      backoff = Math.min(2 * backoff, MAX_BACKOFF_MS);
    }
    this.sending = undefined;
  }

  /** Gives whether to go on. */
  private async pause(milliseconds: number): Promise<boolean> {
    if (this.state === "open") {
      await new Promise<void>((resolve) => {
        const timer = this.clock.at(this.clock.now() + milliseconds, resolve);
        this.wake = () => {
          timer.cancel();
          resolve();
        };
      });
    }
    return this.state !== "closed";
  }

  private countSent({ samples, body }: Request): void {
    this.sent.samples += samples;
    this.sent.bytes += body.length;
    if (this.hasWarnedOfOutage) this.say("info", "it works again");
    this.hasWarnedOfOutage = false;
  }

  private remove(place: number): Request {
    const [request] = this.queue.splice(place, 1);
    this.bytes -= request.body.length;
    return request;
  }

  private queuedSamples(): number {
    return this.queue.reduce((sum, { samples }) => sum + samples, 0);
  }

  /** Gives whether it was logged. */
  private warn(kind: Loss | "failed", message: string): boolean {
    const log = this.warnings.get(kind) ?? limitedLog(this.clock, WARNINGS, (line) => this.say("warn", line));
    this.warnings.set(kind, log);
    return log(message);
  }

  private say(level: "warn" | "info", message: string): void {
    this.log(level, `remote write to ${this.receiver.name}: ${message}`);
  }
}
