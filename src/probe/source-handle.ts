import { EventEmitter } from "node:events";
import { setTimeout as delay } from "node:timers/promises";
import type { Worker } from "node:worker_threads";
import { addon } from "../capture/addon.ts";
import { CIRCUIT_SHAPE, MAX_CIRCUITS } from "../capture/atm/atm-spec.ts";
import type { Medium } from "../capture/link-types.ts";
import { queryLink } from "../capture/live/link.ts";
import { restoreOffloads } from "../capture/live/offloads.ts";
import { closeWakeups, openWakeups, type Wakeups, wake } from "../capture/live/wakeups.ts";
import { Progress } from "../capture/progress.ts";
import type { CountingRules } from "../capture/recorder.ts";
import { type SideMessage, Total } from "../capture/records.ts";
import type { ChangedOffloads, LinkState, MirrorHealth } from "../capture/source.ts";
import { type Clock, toTicks } from "../clock/clock.ts";
import { MachineClock } from "../clock/machine-clock.ts";
import { Failure } from "../failure.ts";
import type { Doorbell } from "../memory/doorbell.ts";
import { createRing, type RingConsumer, type SharedRing } from "../memory/ring.ts";
import { createTable } from "../memory/table-layout.ts";
import { TableReader } from "../memory/table-reader.ts";
import { Totals } from "../memory/totals.ts";
import type { TableOrder } from "../modules/collector.ts";
import type { CollectorSpec } from "../modules/collectors.ts";
import type { DataSource, SourceKind, SourceTotals } from "../modules/data-source.ts";
import type { TapPlans } from "../modules/taps.ts";
import { Barriers } from "./barriers.ts";
import type { Log } from "./log.ts";
import type { AggregatorEvent, AggregatorSetup, CaptureCommand, CaptureEvent, CaptureSetup } from "./messages.ts";
import { SideInbox } from "./side-inbox.ts";
import type { SourcePlan } from "./source-plan.ts";

/** 2 MiB: about 75,000 frames, and still inside the cache that two cores share. */
const RING_WORDS = 1 << 19;
const CLOSE_PATIENCE_MS = 1000;

interface SourceEvents {
  open: [];
  /** All frames before this data time are counted, and the file waits for a later horizon. */
  paused: [time: number];
  ended: [time: number];
  failed: [failure: Failure];
  detached: [];
  link: [wasUp: boolean];
  /** A pipe has turned out to be an ATM link. It counts nothing before `resume` is called. */
  atm: [resume: () => void];
}

/** The main thread's end of one source. */
export class SourceHandle extends EventEmitter<SourceEvents> implements DataSource {
  readonly ifIndex: number;
  readonly kind: SourceKind;
  readonly name: string;
  readonly progress = new Progress();
  readonly circuits = new TableReader(createTable(CIRCUIT_SHAPE, MAX_CIRCUITS));
  readonly mayBeAtm: boolean;
  medium: Medium;
  link: LinkState;
  lastChange = 0;
  health: MirrorHealth = "unknown";
  private readonly ring: SharedRing;
  private readonly sharedTotals = new Totals(Totals.allocate(Total.Count));
  private readonly inbox = new SideInbox();
  private readonly barriers: Barriers;
  private workers: { readonly capture: Worker; readonly aggregator: Worker } | undefined;
  private wakeups: Wakeups | undefined;
  private changedOffloads: ChangedOffloads | undefined;
  private isOpen = false;

  constructor(
    readonly plan: SourcePlan,
    aggregatorBell: Doorbell,
    private readonly dataClock: Clock,
    private readonly log: Log,
  ) {
    super();
    this.ifIndex = plan.ifIndex;
    this.kind = plan.kind;
    this.name = plan.name;
    this.medium = plan.spec.medium ?? "ethernet";
    this.mayBeAtm = plan.spec.medium !== "ethernet";
    this.link = plan.link;
    this.ring = createRing(RING_WORDS, aggregatorBell);
    this.barriers = new Barriers(plan.ifIndex, (orders, taps) => {
      this.workers?.aggregator.postMessage(orders);
      this.command({ type: "barrier", orders, taps });
    });
  }

  get aggregatorSetup(): AggregatorSetup["sources"][number] {
    return { ifIndex: this.ifIndex, ring: this.ring, totals: this.sharedTotals.buffer };
  }

  /** Starts the capture worker. It reads nothing before the command "start", so that rows can be made first. */
  connect(
    aggregator: Worker,
    spawn: (setup: CaptureSetup) => Worker,
    rules: CountingRules,
    clockOrigin: number | undefined,
  ): void {
    const { spec, isPipe } = this.plan;
    this.wakeups = spec.kind === "live" && spec.backend === "afpacket" ? openWakeups() : undefined;
    const { ring, wakeups } = this;
    const atm = this.mayBeAtm ? { ...this.plan.atm, circuits: this.circuits.shared } : undefined;
    const capture = spawn({
      spec,
      isPipe,
      rules,
      atm,
      ring,
      sideRing: this.inbox.ring,
      progress: this.progress.buffer,
      clockOrigin,
      wakeups,
    });
    capture.on("message", (event: CaptureEvent) => this.onCaptureEvent(event));
    this.workers = { capture, aggregator };
    void this.inbox.listen();
  }

  command(command: CaptureCommand): void {
    this.workers?.capture.postMessage(command);
    if (this.wakeups) wake(this.wakeups);
  }

  async stop(): Promise<void> {
    if (this.kind === "live" && !this.wakeups) await this.closeReader();
    const stopped = this.workers?.capture.terminate();
    this.inbox.close();
    const { wakeups } = this;
    this.workers = this.wakeups = undefined;
    if (wakeups) wake(wakeups);
    await stopped;
    if (wakeups) closeWakeups(wakeups);
    const warning = this.changedOffloads && restoreOffloads(this.changedOffloads);
    if (warning) this.log("warn", warning);
  }

  get timeOfDayAtZero(): number {
    return this.dataClock instanceof MachineClock ? Date.now() - this.dataClock.now() : this.progress.origin / 1000;
  }

  totals(): SourceTotals {
    return this.sharedTotals.read();
  }

  barrier(): Promise<SourceTotals> {
    return this.barriers.pass();
  }

  attach(collector: CollectorSpec): Promise<void> {
    return this.barriers.attach(collector);
  }

  tell(collector: CollectorSpec, order: TableOrder): Promise<void> {
    return this.barriers.tell(collector, order);
  }

  async detach(collector: CollectorSpec): Promise<void> {
    await this.barriers.detach(collector);
    this.emit("detached");
  }

  setTaps(plans: Partial<TapPlans>): Promise<void> {
    return this.barriers.setTaps(plans);
  }

  onSideMessage(kind: SideMessage, listener: (message: RingConsumer) => void): void {
    this.inbox.on(kind, listener);
  }

  send(frame: Uint8Array): void {
    const link = this.kind === "live" ? queryLink(this.name) : undefined;
    if (!link) throw new Failure("there is no such interface");
    addon().sendFrame(link.index, Uint8Array.from(frame).buffer);
  }

  onLinkChange(listener: (wasUp: boolean) => void): void {
    this.on("link", listener);
  }

  onAggregatorEvent(event: AggregatorEvent): void {
    this.inbox.catchUp();
    if (event.type === "barrier") {
      this.barriers.acknowledge(event.barrier, event.totals);
      return;
    }
    if (event.type === "ended" && this.kind === "pipe") this.setLink({ ...this.link, status: "down" });
    this.emit(event.type, event.time);
  }

  /** Only the worker can collect the exit status of its pcap reader, which would otherwise stay a zombie. */
  private async closeReader(): Promise<void> {
    const capture = this.workers?.capture;
    if (!capture) return;
    this.command({ type: "close" });
    const exited = new Promise((resolve) => capture.once("exit", resolve));
    const patience = new AbortController();
    await Promise.race([exited, delay(CLOSE_PATIENCE_MS, undefined, { signal: patience.signal })]);
    patience.abort();
  }

  private onCaptureEvent(event: CaptureEvent): void {
    switch (event.type) {
      case "open":
        this.isOpen = true;
        this.emit("open");
        break;
      case "link":
        this.setLink(event.link);
        break;
      case "atm":
        this.medium = "atm";
        this.emit("atm", () => this.command({ type: "resume" }));
        break;
      case "health":
        this.health = event.health;
        break;
      case "offloads":
        this.changedOffloads = event.changed;
        break;
      case "log":
        this.log(event.level, event.message);
        break;
      case "failed":
        this.setLink({ ...this.link, status: "down" });
        this.emit("failed", new Failure(event.message));
    }
  }

  private setLink(link: LinkState): void {
    const isFirstReport = this.kind === "live" && !this.isOpen;
    const before = this.link.status;
    this.link = { ...link, bitsPerSecond: this.plan.spec.linkSpeed ?? link.bitsPerSecond };
    if (link.status === before || isFirstReport) return;
    this.lastChange = toTicks(this.dataClock.now());
    this.emit("link", before === "up");
  }
}
