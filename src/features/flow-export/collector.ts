import type { Timer } from "../../clock/clock.ts";
import type { FeatureContext } from "../../engine/feature/context.ts";
import { type Endpoint, formatEndpoint } from "../../snmp/wire/endpoint.ts";
import { CollectorSocket } from "./collector-socket.ts";
import type { Format, Message } from "./formats.ts";
import { SendQueue } from "./send-queue.ts";
import type { Templates } from "./templates.ts";

/** Datagrams leave in bursts, this far apart. A late burst is no larger, since it must fit the collector's buffer. */
const BURST_MS = 10;
const CHECK_MS = 1000;
const TEMPLATES_EVERY_MS = 10_000;
const TEMPLATES_EVERY_DATAGRAMS = 500;
/** A file waits while the queue has this many datagrams, until half of them have left. */
const HOLD_AT = 256;
/** In datagrams: 23 MB, which the collectors of one format share. */
export const QUEUE_LIMIT = 16_384;
/** A live port cannot wait, so its datagrams leave at a rate that would send all of them in this time. */
const LIVE_BACKLOG_MS = 2000;
/** The probe gives its features 10 s to finish. */
const FINISH_MS = 8000;

/** One collector's transport session: its queue, its pace, its sequence number, and the templates that it has had. */
export class Collector {
  readonly counts = { records: 0, datagrams: 0, droppedRecords: 0 };
  readonly socket: CollectorSocket;
  private readonly queue = new SendQueue();
  private sequence = 0;
  private knownTemplates = 0;
  private templatesAt = 0;
  private datagramsSinceTemplates = 0;
  private burstAt = Number.NEGATIVE_INFINITY;
  private finishBy: number | undefined;
  private timer: Timer | undefined;
  private timerAt = Number.POSITIVE_INFINITY;
  private isRunning = false;

  /** `rate` is in datagrams a second. */
  constructor(
    readonly format: Format,
    readonly endpoint: Endpoint,
    private readonly templates: Templates,
    private readonly rate: number,
    private readonly context: Pick<FeatureContext, "protocolClock" | "warn">,
  ) {
    this.socket = new CollectorSocket(endpoint, context.protocolClock, (reason) =>
      context.warn(
        `cannot send ${format.title} to ${formatEndpoint(endpoint)}: ${reason}; flows are lost until the collector is back`,
      ),
    );
  }

  /** Whether a file should wait for `room`. */
  get isBehind(): boolean {
    return this.queue.length >= HOLD_AT && this.isWorthWaitingFor;
  }

  async start(): Promise<void> {
    this.isRunning = true;
    await this.socket.check();
    this.sendBurst();
  }

  /** `isLive` is whether it has records of a source that cannot wait. */
  add(message: Message, isLive: boolean): void {
    const mayDrop = (isLive && this.finishBy === undefined) || !this.isWorthWaitingFor;
    if (mayDrop && this.queue.length >= QUEUE_LIMIT) {
      this.counts.droppedRecords += message.records.flows;
      return;
    }
    this.queue.push(message, isLive);
    this.wakeAt(this.burstAt + BURST_MS);
  }

  room(): Promise<void> | undefined {
    return this.isBehind ? this.queue.shrunkTo(HOLD_AT / 2) : undefined;
  }

  /** Settles when all that is queued has been sent. A collector that is away gets one more burst: it may just be back. */
  drain(): Promise<void> | undefined {
    if (!this.isRunning) return undefined;
    this.wakeAt(this.burstAt + BURST_MS);
    return this.queue.shrunkTo(0);
  }

  /** The probe is stopping: all open flows are about to come at once, and there is little time to send them. */
  finish(): void {
    this.finishBy = this.context.protocolClock.now() + FINISH_MS;
  }

  stop(): void {
    this.isRunning = false;
    this.timer?.cancel();
    this.dropQueue();
    this.socket.close();
    this.queue.releaseAll();
  }

  /** The counters end with the probe, so the log must tell. */
  private dropQueue(): void {
    let lost = 0;
    while (this.queue.length > 0) lost += this.queue.take().records.flows;
    this.counts.droppedRecords += lost;
    if (lost === 0) return;
    const collector = `${this.format.title} collector ${formatEndpoint(this.endpoint)}`;
    this.context.warn(`${lost} records had not been sent to the ${collector} when the probe stopped`);
  }

  private get isWorthWaitingFor(): boolean {
    return this.isRunning && !this.socket.isAway;
  }

  private wakeAt(time: number): void {
    if (!this.isRunning || time >= this.timerAt) return;
    this.timer?.cancel();
    this.timerAt = time;
    this.timer = this.context.protocolClock.at(time, () => {
      this.timerAt = Number.POSITIVE_INFINITY;
      this.sendBurst();
    });
  }

  private burstSize(now: number): number {
    const { queue, finishBy } = this;
    const needed =
      finishBy === undefined ? queue.liveCount / LIVE_BACKLOG_MS : queue.length / Math.max(finishBy - now, 100);
    return Math.round(BURST_MS * Math.max(this.rate / 1000, needed));
  }

  private sendBurst(): void {
    const { queue, socket } = this;
    const now = this.context.protocolClock.now();
    this.burstAt = now;
    void socket.check();
    // Nothing says when a collector is back, so until then each burst starts with the templates.
    if (socket.isAway || now - this.templatesAt >= TEMPLATES_EVERY_MS) this.knownTemplates = 0;
    if (socket.isReady) this.sendTemplates(now);
    for (let left = this.burstSize(now); left > 0 && queue.length > 0 && socket.isReady; left--) {
      if (this.datagramsSinceTemplates >= TEMPLATES_EVERY_DATAGRAMS) this.knownTemplates = 0;
      this.sendTemplates(now);
      this.datagramsSinceTemplates++;
      this.send(queue.take());
    }
    if (socket.isAway) queue.releaseAll();
    else if (socket.isReady) queue.releaseDue();
    const isBusy = (queue.length > 0 || queue.hasWaiters) && (socket.isReady || !socket.isAway);
    this.wakeAt(now + (isBusy ? BURST_MS : CHECK_MS));
  }

  /** Those that the collector lacks. */
  private sendTemplates(now: number): void {
    const { templates, knownTemplates } = this;
    if (knownTemplates === templates.count) return;
    if (knownTemplates === 0) {
      this.templatesAt = now;
      this.datagramsSinceTemplates = 0;
    }
    for (const message of templates.messages(knownTemplates)) this.send(message);
    this.knownTemplates = templates.count;
  }

  private send(message: Message): void {
    const { format, counts } = this;
    const header = format.header(message, this.sequence);
    this.sequence = (this.sequence + format.sequenceStep(message)) >>> 0;
    this.socket.send([header, message.sets], (isSent) => {
      if (isSent) {
        counts.datagrams++;
        counts.records += message.records.flows;
      } else counts.droppedRecords += message.records.flows;
    });
  }
}
