import type { SourcePlan } from "../../app/source-plan.ts";
import { closeLiveSetup, type Fanout, type LiveSetup, openLiveSetup } from "../../capture/live/live-setup.ts";
import { wake } from "../../capture/live/wakeups.ts";
import type { MirrorView } from "../../capture/source.ts";
import { Heartbeat } from "../../memory/heartbeat.ts";
import type { SharedRing } from "../../memory/ring.ts";
import type { BarrierOrders, CaptureCommand, CaptureEvent, CaptureSetup } from "../messages.ts";
import { Total } from "../records.ts";
import { EventInbox } from "./event-inbox.ts";
import { type Supervision, Thread } from "./thread.ts";

/** What the capture workers of one source have in common. */
export interface CaptureContext {
  readonly plan: SourcePlan;
  readonly setup: Pick<CaptureSetup, "rules" | "atm" | "progress" | "clockOrigin">;
  replay(passed: number): { readonly standing: BarrierOrders; readonly toCome: readonly BarrierOrders[] };
  onEvent(event: CaptureEvent): void;
  onRestart(): void;
}

/** The main thread's end of one capture worker. It owns all that must outlast that worker. */
export class CaptureThread {
  readonly inbox = new EventInbox();
  readonly thread: Thread<CaptureSetup | CaptureCommand, CaptureEvent>;
  isOpen = false;
  /** Whether it has been told to start, and has neither ended nor failed. */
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
    const canResume = spec.kind !== "file" || spec.loop;
    this.thread = new Thread(
      {
        kind: "capture-worker",
        task: `reads ${name}`,
        brief: (heartbeat, isRestart) => this.brief(heartbeat, isRestart),
        onEvent: (event) => this.onEvent(event),
        poke: () => this.command({ type: "ping" }),
        obstacle: () => (this.isReading && !canResume ? "its place in the capture is lost" : undefined),
      },
      supervision,
    );
  }

  /** It reads nothing before the command "start", so that rows can be made first. */
  spawn(): void {
    const { spec } = this.context.plan;
    if (spec.kind === "live" && spec.backend === "afpacket") this.live = openLiveSetup(this.fanout);
    this.thread.start();
    void this.inbox.listen();
  }

  command(command: CaptureCommand): void {
    this.isReading ||= command.type === "start";
    this.thread.post(command);
    if (this.live) wake(this.live.wakeups);
  }

  async stop(): Promise<void> {
    // Only the worker can collect the exit status of its pcap reader, which would otherwise stay a zombie.
    const hasReader = this.context.plan.kind === "live" && !this.live;
    await this.thread.stop(hasReader ? () => this.command({ type: "close" }) : undefined);
    this.inbox.close();
    if (this.live) closeLiveSetup(this.live);
    this.live = undefined;
  }

  private brief(heartbeat: SharedArrayBuffer, isRestart: boolean): void {
    const { plan, setup } = this.context;
    const { standing, toCome } = this.context.replay(new Heartbeat(heartbeat).task);
    const { ring, live, inbox, unsent } = this;
    this.thread.post({
      ...setup,
      spec: plan.spec,
      isPipe: plan.isPipe,
      ring,
      sideRing: inbox.ring,
      live,
      heartbeat,
      unsent,
      standing,
    });
    if (isRestart) this.context.onRestart();
    // First, so that the frames which wait in the kernel come before the barriers.
    if (this.isReading) this.command({ type: "start" });
    for (const orders of toCome) this.command({ type: "barrier", orders });
  }

  private onEvent(event: CaptureEvent): void {
    if (event.type === "open") this.isOpen = true;
    if (event.type === "failed") this.isReading = false;
    if (event.type === "health") this.view = event.view;
    this.context.onEvent(event);
  }
}
