import type { Timer } from "../../clock/clock.ts";
import { type Advertisement, bareAdvertisement } from "../../codec/lldp.ts";
import { lldpFrame } from "../../codec/lldp-encoder.ts";
import type { DataSource } from "../../engine/data-source.ts";
import type { FeatureContext } from "../../engine/feature/context.ts";
import { reasonOf } from "../../failure.ts";
import type { DEFAULTS } from "./local-mib.ts";
import { hasMacAddress } from "./local-system.ts";
import { keyOf } from "./neighbours.ts";

/** How often a port that sends looks for a frame that is due, or a change to announce. */
const TICK_MS = 250;
const MAX_TIME_TO_LIVE = 65_535;

export type Setting = (name: keyof typeof DEFAULTS) => number;

/** Announces the probe on one port. Its timers run on the protocol clock. */
export class Transmitter {
  frames = 0;
  failures = 0;
  /** The last advertisement that was sent, or undefined after a shutdown frame. */
  private last: { readonly advertisement: Advertisement; readonly frame: Buffer; readonly time: number } | undefined;
  private shutDownAt = Number.NEGATIVE_INFINITY;
  /** Whether the neighbour may have missed or forgotten the last frame. */
  private isStale = false;
  private isFailing = false;
  private timer: Timer | undefined;

  constructor(
    private readonly context: FeatureContext,
    private readonly source: DataSource,
    private readonly setting: Setting,
    private readonly advertisement: () => Advertisement,
  ) {
    source.onLinkChange(() => {
      this.isStale = true;
    });
  }

  /** The first frame is sent a tick later, so that it includes every change of the same SET. */
  start(): void {
    if (this.source.kind === "live") this.timer ??= this.nextTick();
  }

  /** Tells the neighbour to forget the probe. */
  stop(): void {
    this.timer?.cancel();
    this.timer = undefined;
    this.shutDown();
  }

  private get canSend(): boolean {
    return this.source.link.status === "up" && hasMacAddress(this.source);
  }

  private nextTick(): Timer {
    const { protocolClock } = this.context;
    return protocolClock.at(protocolClock.now() + TICK_MS, () => {
      if (this.canSend) this.sendIfDue(protocolClock.now());
      this.timer = this.nextTick();
    });
  }

  private sendIfDue(now: number): void {
    const { setting } = this;
    const advertisement = this.advertisement();
    // Under a new identity the probe would be listed twice.
    if (this.last && keyOf(this.last.advertisement) !== keyOf(advertisement)) this.shutDown();
    if (now < this.shutDownAt + 1000 * setting("reinitDelay")) return;

    const interval = setting("messageTxInterval");
    const timeToLive = Math.min(interval * setting("messageTxHoldMultiplier"), MAX_TIME_TO_LIVE);
    const frame = lldpFrame(this.source.link.address, advertisement, timeToLive);
    if (this.last) {
      const hasNews = this.isStale || !frame.equals(this.last.frame);
      if (now < this.last.time + 1000 * (hasNews ? Math.min(setting("txDelay"), interval) : interval)) return;
    }
    this.last = { advertisement, frame, time: now };
    this.send(frame);
  }

  private shutDown(): void {
    if (!this.last) return;
    if (this.canSend) this.send(lldpFrame(this.source.link.address, bareAdvertisement(this.last.advertisement), 0));
    this.last = undefined;
    this.shutDownAt = this.context.protocolClock.now();
  }

  private send(frame: Uint8Array): void {
    try {
      this.source.send(frame);
      this.frames++;
      this.isFailing = false;
    } catch (error) {
      this.failures++;
      if (!this.isFailing) this.context.warn(`cannot send LLDP on ${this.source.name}: ${reasonOf(error)}`);
      this.isFailing = true;
    }
    this.isStale = this.isFailing;
  }
}
