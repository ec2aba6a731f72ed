import { EventEmitter } from "node:events";
import type { CountingRules } from "../../capture/counting-rules.ts";
import type { Medium } from "../../capture/link-types.ts";
import { healthAdvice, type MirrorVerdict } from "../../capture/live/mirror-verdict.ts";
import { OffloadChanges } from "../../capture/live/offloads.ts";
import { sendOnPorts } from "../../capture/live/send.ts";
import { Progress } from "../../capture/progress.ts";
import type { LinkState, MirrorHealth, Notice, Pseudowire } from "../../capture/source.ts";
import { type Clock, toTicks } from "../../clock/clock.ts";
import { MachineClock } from "../../clock/machine-clock.ts";
import { Failure } from "../../failure.ts";
import type { Log } from "../../log.ts";
import type { AnalyserHandle, AnalyserKind, AnalyserListener } from "../analyser.ts";
import type { DirectoryPlan } from "../classifier.ts";
import type { DataSource, SourceKind, SourceTotals } from "../data-source.ts";
import type { CaptureCommand, CaptureEvent } from "../messages.ts";
import type { SourcePlan } from "../source-plan.ts";
import { SourceThreads, type WorkerSet } from "./source-threads.ts";
import type { Supervision } from "./thread.ts";

interface SourceEvents {
  open: [];
  /** All frames before this data time are counted, and the file waits for a later deadline. */
  paused: [time: number];
  ended: [time: number];
  failed: [failure: Failure];
  analyserStopped: [];
  link: [wasUp: boolean];
  /** One of the source's capture workers has reported on the health of the mirror (SPAN) port. */
  judged: [];
}

/** The main thread's end of one source. */
export class SourceHandle extends EventEmitter<SourceEvents> implements DataSource {
  readonly ifIndex: number;
  readonly kind: SourceKind;
  readonly name: string;
  readonly progress = new Progress();
  readonly mayCarryCells: boolean;
  readonly pseudowire: Pseudowire | undefined;
  readonly shards: number;
  readonly threads: SourceThreads;
  medium: Medium;
  link: LinkState;
  lastChange = 0;
  health: MirrorHealth = "unknown";
  otherHalf: string | undefined;
  readonly notices: Notice[] = [];
  private readonly log: Log;
  private readonly giveUp: Supervision["giveUp"];
  private readonly mediumListeners: (() => Promise<void>)[] = [];
  private readonly offloadChanges = new OffloadChanges();
  private hasNamedOtherHalf = false;

  constructor(
    readonly plan: SourcePlan,
    rules: CountingRules,
    workerSet: WorkerSet,
    private readonly dataClock: Clock,
  ) {
    super();
    this.ifIndex = plan.ifIndex;
    this.kind = plan.kind;
    this.name = plan.name;
    this.medium = plan.spec.medium ?? "ethernet";
    this.mayCarryCells = plan.spec.medium !== "ethernet";
    this.pseudowire = plan.spec.pseudowire;
    this.shards = workerSet.captureWorkers;
    this.giveUp = workerSet.supervision.giveUp;
    this.link = plan.link;
    this.log = workerSet.supervision.log;
    const setup = {
      rules,
      progress: this.progress.buffer,
      clockOrigin: dataClock instanceof MachineClock ? dataClock.origin : undefined,
    };
    const context = { plan, setup, onEvent: (event: CaptureEvent) => this.onCaptureEvent(event) };
    this.threads = new SourceThreads(
      context,
      workerSet,
      (type, time) => {
        if (type === "ended" && this.kind === "pipe") this.setLink({ ...this.link, status: "down" });
        this.emit(type, time);
      },
      () => this.emit("analyserStopped"),
    );
  }

  command(command: CaptureCommand): void {
    this.threads.command(command);
  }

  async stop(): Promise<void> {
    await Promise.all(this.threads.captures.map((capture) => capture.stop()));
    for (const warning of this.offloadChanges.restore()) this.log("warn", warning);
  }

  get firstFile(): string | undefined {
    const { spec, isPipe } = this.plan;
    return spec.kind === "file" && !isPipe ? (spec.set?.files[0]?.path ?? spec.path) : undefined;
  }

  get timeOfDayAtZero(): number {
    return this.dataClock instanceof MachineClock ? Date.now() - this.dataClock.now() : this.progress.origin / 1000;
  }

  totals(): SourceTotals {
    return this.threads.totals();
  }

  barrier(): Promise<SourceTotals> {
    return this.threads.analysers.barriers.pass();
  }

  analyser<Config, Command>(
    kind: AnalyserKind<Config, Command>,
    listener?: AnalyserListener,
  ): AnalyserHandle<Config, Command> {
    return this.threads.analysers.handleFor(kind, listener);
  }

  setDirectory(directory: DirectoryPlan): Promise<void> {
    return this.threads.analysers.setDirectory(directory);
  }

  onMediumChange(listener: () => Promise<void>): void {
    this.mediumListeners.push(listener);
  }

  send(frame: Uint8Array): void {
    const { spec } = this.plan;
    sendOnPorts(spec.kind === "live" && !spec.pseudowire ? spec.ports : [], frame);
  }

  onLinkChange(listener: (wasUp: boolean) => void): void {
    this.on("link", listener);
  }

  setVerdict({ health, otherHalf }: MirrorVerdict): void {
    const isNews = health !== this.health || (otherHalf !== undefined && !this.hasNamedOtherHalf);
    this.health = health;
    this.otherHalf = otherHalf;
    // A link that is down has its own log line.
    if (!isNews || health === "unknown" || this.link.status !== "up") return;
    this.hasNamedOtherHalf ||= otherHalf !== undefined;
    this.log(health === "working" ? "info" : "warn", `${this.name}: ${healthAdvice(health, this)}`);
  }

  private onCaptureEvent(event: CaptureEvent): void {
    switch (event.type) {
      case "open":
        if (this.threads.captures.every(({ isOpen }) => isOpen)) this.emit("open");
        break;
      case "link":
        this.setLink(event.link);
        break;
      case "medium":
        this.changeMedium(event.medium).catch(this.giveUp);
        break;
      case "health":
        this.emit("judged");
        break;
      case "notice":
        this.addNotice(event.notice);
        break;
      case "offloads":
        this.offloadChanges.add(event.changed);
        break;
      case "log":
        this.log(event.level, event.message);
        break;
      case "failed":
        this.setLink({ ...this.link, status: "down" });
        this.emit("failed", new Failure(event.message));
    }
  }

  private async changeMedium(medium: Medium): Promise<void> {
    this.medium = medium;
    await Promise.all(this.mediumListeners.map((listener) => listener()));
    this.command({ type: "resume" });
  }

  /** Drops duplicates, since several workers may send the same notice. */
  private addNotice(notice: Notice): void {
    if (this.notices.some(({ title }) => title === notice.title)) return;
    this.notices.push(notice);
    this.log("warn", `${notice.title} (${notice.advice})`);
  }

  private setLink(link: LinkState): void {
    const isFirstReport = this.kind === "live" && !this.threads.captures[0].isOpen;
    const before = this.link.status;
    const { linkSpeed } = this.plan.spec;
    // Each port of a hardware tap carries one direction of the link, at the link's speed.
    const bitsPerSecond = linkSpeed === undefined ? link.bitsPerSecond : linkSpeed * (link.ports?.length ?? 1);
    this.link = { ...link, bitsPerSecond };
    if (link.status === before || isFirstReport) return;
    this.lastChange = toTicks(this.dataClock.now());
    this.emit("link", before === "up");
  }
}
