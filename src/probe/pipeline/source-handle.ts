import { EventEmitter } from "node:events";
import { addon, adviseHugePages } from "../../capture/addon.ts";
import { CIRCUIT_SHAPE, MAX_CIRCUITS } from "../../capture/atm/atm-spec.ts";
import type { Medium } from "../../capture/link-types.ts";
import { queryLink } from "../../capture/live/link.ts";
import { HEALTH_ADVICE, overallHealth } from "../../capture/live/mirror-watch.ts";
import { restoreOffloads } from "../../capture/live/offloads.ts";
import { Progress } from "../../capture/progress.ts";
import type { CountingRules } from "../../capture/recorder.ts";
import type { SideMessage } from "../../capture/records.ts";
import type { ChangedOffloads, LinkState, MirrorHealth } from "../../capture/source.ts";
import { type Clock, toTicks } from "../../clock/clock.ts";
import { MachineClock } from "../../clock/machine-clock.ts";
import { Failure } from "../../failure.ts";
import type { RingConsumer } from "../../memory/ring.ts";
import { createTable } from "../../memory/table-layout.ts";
import { TableReader } from "../../memory/table-reader.ts";
import type { TableOrder } from "../../modules/collector.ts";
import type { CollectorSpec } from "../../modules/collectors.ts";
import type { DataSource, SourceKind, SourceTotals } from "../../modules/data-source.ts";
import type { TapPlans } from "../../modules/taps.ts";
import type { Log } from "../log.ts";
import type { SourcePlan } from "../source-plan.ts";
import type { CaptureCommand, CaptureEvent } from "./messages.ts";
import { SourceThreads, type Staff } from "./source-threads.ts";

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
  readonly threads: SourceThreads;
  medium: Medium;
  link: LinkState;
  lastChange = 0;
  health: MirrorHealth = "unknown";
  private readonly log: Log;
  private changedOffloads: ChangedOffloads | undefined;

  constructor(
    readonly plan: SourcePlan,
    rules: CountingRules,
    staff: Staff,
    private readonly dataClock: Clock,
  ) {
    super();
    this.ifIndex = plan.ifIndex;
    this.kind = plan.kind;
    this.name = plan.name;
    this.medium = plan.spec.medium ?? "ethernet";
    this.mayBeAtm = plan.spec.medium !== "ethernet";
    this.link = plan.link;
    this.log = staff.supervision.log;
    const setup = {
      rules,
      atm: this.mayBeAtm ? { ...plan.atm, circuits: this.circuits.shared } : undefined,
      progress: this.progress.buffer,
      clockOrigin: dataClock instanceof MachineClock ? dataClock.origin : undefined,
    };
    const context = { plan, setup, onEvent: (event: CaptureEvent) => this.onCaptureEvent(event) };
    this.threads = new SourceThreads(context, staff, (type, time) => {
      if (type === "ended" && this.kind === "pipe") this.setLink({ ...this.link, status: "down" });
      this.emit(type, time);
    });
  }

  command(command: CaptureCommand): void {
    this.threads.command(command);
  }

  async stop(): Promise<void> {
    await Promise.all(this.threads.captures.map((capture) => capture.stop()));
    const warning = this.changedOffloads && restoreOffloads(this.changedOffloads);
    if (warning) this.log("warn", warning);
  }

  get timeOfDayAtZero(): number {
    return this.dataClock instanceof MachineClock ? Date.now() - this.dataClock.now() : this.progress.origin / 1000;
  }

  totals(): SourceTotals {
    return this.threads.totals();
  }

  barrier(): Promise<SourceTotals> {
    return this.threads.barriers.pass();
  }

  attach(collector: CollectorSpec): Promise<void> {
    for (const table of [collector.table, collector.applications?.table]) {
      if (table) adviseHugePages(table.rows, table.serials, table.index);
    }
    return this.threads.barriers.attach(collector);
  }

  tell(collector: CollectorSpec, order: TableOrder): Promise<void> {
    return this.threads.barriers.tell(collector, order);
  }

  async detach(collector: CollectorSpec): Promise<void> {
    await this.threads.barriers.detach(collector);
    this.emit("detached");
  }

  setTaps(plans: Partial<TapPlans>): Promise<void> {
    return this.threads.barriers.setTaps(plans);
  }

  onSideMessage(kind: SideMessage, listener: (message: RingConsumer) => void): void {
    for (const { inbox } of this.threads.captures) inbox.on(kind, listener);
  }

  send(frame: Uint8Array): void {
    const link = this.kind === "live" ? queryLink(this.name) : undefined;
    if (!link) throw new Failure("there is no such interface");
    addon().sendFrame(link.index, Uint8Array.from(frame).buffer);
  }

  onLinkChange(listener: (wasUp: boolean) => void): void {
    this.on("link", listener);
  }

  private onCaptureEvent(event: CaptureEvent): void {
    switch (event.type) {
      case "open":
        if (this.threads.captures.every(({ isOpen }) => isOpen)) this.emit("open");
        break;
      case "link":
        this.setLink(event.link);
        break;
      case "atm":
        this.medium = "atm";
        this.emit("atm", () => this.command({ type: "resume" }));
        break;
      case "health":
        this.setHealth(overallHealth(this.threads.captures.map(({ health }) => health)));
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

  private setHealth(health: MirrorHealth): void {
    if (health === this.health) return;
    this.health = health;
    // A link that is down has been reported as that.
    if (health === "unknown" || this.link.status !== "up") return;
    this.log(health === "working" ? "info" : "warn", `${this.name}: ${HEALTH_ADVICE[health]}`);
  }

  private setLink(link: LinkState): void {
    const isFirstReport = this.kind === "live" && !this.threads.captures[0].isOpen;
    const before = this.link.status;
    this.link = { ...link, bitsPerSecond: this.plan.spec.linkSpeed ?? link.bitsPerSecond };
    if (link.status === before || isFirstReport) return;
    this.lastChange = toTicks(this.dataClock.now());
    this.emit("link", before === "up");
  }
}
