import { closeLiveSetup, type Fanout, type LiveSetup, openLiveSetup } from "../../capture/live/live-setup.ts";
import { wake as wakeLiveSource } from "../../capture/live/wakeups.ts";
import type { MirrorView } from "../../capture/source.ts";
import { Total } from "../../capture/totals.ts";
import { Heartbeat } from "../../memory/heartbeat.ts";
import type { RingConsumer, SharedRing } from "../../memory/ring.ts";
import type { BarrierChanges, CaptureCommand, CaptureEvent, CaptureSetup } from "../messages.ts";
import type { SourcePlan } from "../source-plan.ts";
import { EventInbox } from "./event-inbox.ts";
import { type Supervision, Thread } from "./thread.ts";

/** What the capture workers of one source have in common. */
export interface CaptureContext {
  readonly plan: SourcePlan;
  readonly setup: Pick<CaptureSetup, "rules" | "progress" | "clockOrigin">;
  replay(passed: number): { readonly current: BarrierChanges; readonly toCome: readonly BarrierChanges[] };
  onEvent(event: CaptureEvent): void;
  onRestart(): void;
  /** Called with each message of the event queue. */
  deliver(message: RingConsumer): void;
}

/** The main thread's end of one capture worker. It owns the state that must survive a restart of the worker. */
export class CaptureThread {
  readonly inbox: EventInbox;
  readonly thread: Thread<CaptureSetup | CaptureCommand, CaptureEvent>;
  isOpen = false;
  /** Whether the worker has been sent "start", and has neither ended nor failed. */
  isReading = false;
  view: MirrorView = { health: "unknown", unanswered: new Int32Array(0) };
  private readonly unsent = new Float64Array(new SharedArrayBuffer(Total.Count * Float64Array.BYTES_PER_ELEMENT));
  private live: LiveSetup | undefined;

  constructor(
    private readonly context: CaptureContext,
    private readonly ring: SharedRing,
    private readonly fanout: Fanout | undefined,
    supervision: Supervision,
  ) {
    const { name, spec } = context.plan;
    this.inbox = new EventInbox(context.deliver);
    const canResume = spec.kind !== "file" || spec.loop;
    this.thread = new Thread(
      {
        kind: "capture-worker",
        label: `capture thread of ${name}`,
        init: (heartbeat, isRestart) => this.init(heartbeat, isRestart),
        onEvent: (event) => this.onEvent(event),
        wake: () => this.command({ type: "ping" }),
        obstacle: () => (this.isReading && !canResume ? "its read position is lost" : undefined),
      },
      supervision,
    );
  }

  /** The worker reads nothing before the command "start", so that control rows can be created first. */
  spawn(): void {
    const { spec } = this.context.plan;
    if (spec.kind === "live" && spec.backend === "afpacket") this.live = openLiveSetup(this.fanout);
    this.thread.start();
    void this.inbox.listen();
  }

  command(command: CaptureCommand): void {
    this.isReading ||= command.type === "start";
    this.thread.post(command);
    if (this.live) wakeLiveSource(this.live.wakeups);
  }

  async stop(): Promise<void> {
    // Only the worker can collect the exit status of its pcap reader, which would otherwise stay a zombie.
    const hasReader = this.context.plan.kind === "live" && !this.live;
    await this.thread.stop(hasReader ? () => this.command({ type: "close" }) : undefined);
    this.inbox.close();
    if (this.live) closeLiveSetup(this.live);
    this.live = undefined;
  }

  private init(heartbeat: SharedArrayBuffer, isRestart: boolean): void {
    const { plan, setup } = this.context;
    const { current, toCome } = this.context.replay(new Heartbeat(heartbeat).task);
    const { ring, live, inbox, unsent } = this;
    this.thread.post({
      ...setup,
      spec: plan.spec,
      isPipe: plan.isPipe,
      shard: this.fanout?.place ?? 0,
      ring,
      eventRing: inbox.ring,
      live,
      heartbeat,
      unsent,
      current,
    });
    if (isRestart) this.context.onRestart();
    // "start" goes first, so that the frames queued in the kernel are counted before the barriers.
    if (this.isReading) this.command({ type: "start" });
    for (const changes of toCome) this.command({ type: "barrier", changes });
  }

  private onEvent(event: CaptureEvent): void {
    if (event.type === "open") this.isOpen = true;
    if (event.type === "failed") this.isReading = false;
    if (event.type === "health") this.view = event.view;
    this.context.onEvent(event);
  }
}
