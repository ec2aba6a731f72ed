import type { Clock, Timer } from "../../../clock/clock.ts";
import { inSlices } from "../../../clock/slices.ts";
import type { Labels } from "../../../engine/dataset/samples.ts";
import { reasonOf } from "../../../failure.ts";
import type { Metrics } from "../exposition.ts";
import { Encoder } from "./encoder.ts";
import { type Log, Outbox } from "./outbox.ts";
import { Receiver, type ReceiverSettings } from "./receiver.ts";

/** Soon, so that a wrong URL shows at once, but after the work of starting. */
const FIRST_SAMPLE_MS = 1000;
const STOP_LIMIT_MS = 2000;
/** A sample that is late by this part of an interval counts as on time: a server stores even gaps in far fewer bits. */
const TOLERANCE = 0.01;

export interface RemoteWriteSettings extends ReceiverSettings {
  readonly intervalMs: number;
  readonly queueBytes: number;
  /** For every series. */
  readonly labels: Labels;
}

/** Samples the metrics at an interval, whatever becomes of the requests. */
export class RemoteWriter {
  readonly outbox: Outbox;
  private readonly encoder: Encoder;
  private timer: Timer | undefined;
  private sampling: Promise<void> | undefined;
  /** Of the latest sample, since 1970. */
  private lastTime = 0;

  constructor(
    private readonly metrics: Pick<Metrics, "freshSnapshot">,
    private readonly settings: RemoteWriteSettings,
    private readonly clock: Clock,
    private readonly log: Log,
  ) {
    this.encoder = new Encoder(settings.labels);
    this.outbox = new Outbox(new Receiver(settings), settings.queueBytes, clock, log);
  }

  start(): void {
    this.sampleAt(this.clock.now() + FIRST_SAMPLE_MS);
  }

  /** Sends the last counts, if that can be done soon. As with Prometheus's own stop, no series is marked as stale. */
  async stop(): Promise<void> {
    this.timer?.cancel();
    this.timer = undefined;
    await new Promise<void>((resolve) => {
      const limit = this.clock.at(this.clock.now() + STOP_LIMIT_MS, resolve);
      void this.sendLast().then(() => {
        limit.cancel();
        resolve();
      });
    });
    this.outbox.close();
  }

  private async sendLast(): Promise<void> {
    await this.sampling;
    await this.sample();
    await this.outbox.flush();
  }

  /** A turn that has passed meanwhile is left out. */
  private sampleAt(due: number): void {
    const { clock, settings } = this;
    this.timer = clock.at(due, async () => {
      this.sampling = this.sample();
      await this.sampling;
      const turns = Math.floor((clock.now() - due) / settings.intervalMs) + 1;
      if (this.timer) this.sampleAt(due + turns * settings.intervalMs);
    });
  }

  private async sample(): Promise<void> {
    const now = Date.now();
    try {
      const families = await this.metrics.freshSnapshot();
      if (now < this.lastTime) {
        const count = families.reduce((sum, { samples }) => sum + samples.length, 0);
        const until = new Date(this.lastTime).toISOString();
        this.outbox.drop("clock", count, `the clock was set back, and the receiver has samples up to ${until}`);
        return;
      }
      const { intervalMs } = this.settings;
      const lateness = now - (this.lastTime + intervalMs);
      const isOnTime = lateness >= 0 && lateness <= TOLERANCE * intervalMs;
      this.lastTime = isOnTime ? now - lateness : Math.max(now, this.lastTime + 1);
      this.outbox.add(await inSlices(this.encoder.encode(families, this.lastTime)));
    } catch (error) {
      this.log("warn", `remote write: cannot take a sample: ${reasonOf(error)}`);
    }
  }
}
