import { setImmediate as nextTurn } from "node:timers/promises";
import { type Clock, toTicks } from "../../clock/clock.ts";
import { addon } from "../addon.ts";
import { Frame } from "../frame.ts";
import type { Recorder } from "../recorder.ts";
import { Total } from "../records.ts";
import type { LiveSpec, Report, Source } from "../source.ts";
import type { LiveSetup } from "./live-setup.ts";
import { JUDGE_INTERVAL_MS, MirrorWatch } from "./mirror-watch.ts";
import { Pace } from "./pace.ts";
import { type PacketRing, RETIRE_MS } from "./packet-ring.ts";
import { Port } from "./port.ts";
import { TimeOfDay } from "./time-of-day.ts";
import { acknowledge } from "./wakeups.ts";

/** How long a live source waits for room in its ring before it drops. The kernel's ring buffers meanwhile. */
export const LIVE_PATIENCE_MS = 250;

const POLL_INTERVAL_MS = 1000;
const BLOCKS_PER_TURN = 8;

/** Bits of what ended a sleep, in the order of the descriptors. */
enum Ready {
  Ring = 1,
  Waker = 2,
  LinkWatch = 4,
}

/** Records the frames of a network interface, for as long as the probe runs. */
export class LiveSource implements Source {
  private readonly port: Port;
  private readonly frame = new Frame();
  private readonly watch = new MirrorWatch();
  private readonly timeOfDay: TimeOfDay;
  private readonly pace: Pace;

  constructor(
    spec: LiveSpec,
    private readonly setup: LiveSetup,
    private readonly recorder: Recorder,
    private readonly clock: Clock,
    private readonly report: Report,
  ) {
    this.port = new Port(spec, setup, recorder.output, report, () => this.catchUp());
    this.timeOfDay = new TimeOfDay(clock);
    this.pace = new Pace(spec.bufferBytes);
  }

  async run(): Promise<void> {
    const { port, clock, pace } = this;
    const { wakeups } = this.setup;
    port.open();
    this.timeOfDay.follow();
    this.report({ type: "open" });
    let pollAt = clock.now() + POLL_INTERVAL_MS;
    let judgeAt = clock.now() + JUDGE_INTERVAL_MS;
    for (;;) {
      const fds = [pace.napMs > 0 ? -1 : (port.ring?.fd ?? -1), wakeups.waker, wakeups.linkWatch];
      const ready = sleep(fds, pace.napMs || Math.min(pollAt, pace.handOverAt) - clock.now());
      if (ready & Ready.Waker) acknowledge(wakeups.waker);
      if (ready & Ready.LinkWatch) acknowledge(wakeups.linkWatch);
      const blocks = this.readBlocks(BLOCKS_PER_TURN);
      const hasSocketError = ready & Ready.Ring && blocks === 0;
      if (hasSocketError || ready & Ready.LinkWatch) port.check();
      const now = clock.now();
      if (now >= pollAt) {
        port.poll();
        this.timeOfDay.follow();
        pollAt = now + POLL_INTERVAL_MS;
      }
      if (now >= judgeAt) {
        this.judgeMirror();
        judgeAt = now + JUDGE_INTERVAL_MS;
      }
      const isDue = pace.follow(now, port.ring ? blocks / port.ring.blocks : 0, blocks < BLOCKS_PER_TURN);
      if (isDue) this.recorder.output.flush();
      // Every command comes with a wake-up, and timers can wait for a hand-over.
      if (isDue || ready & Ready.Waker) await nextTurn();
    }
  }

  timeOf(frame: Frame): number {
    return this.timeOfDay.timeOf(frame);
  }

  spread(isSpread: boolean): void {
    this.port.spread(isSpread);
  }

  catchUp(): void {
    const { ring } = this.port;
    if (!ring) return;
    const deadline = this.clock.now() + 10 * RETIRE_MS;
    let left = ring.blocksWithFrames();
    left -= this.readBlocks(left);
    while (left > 0 && this.clock.now() < deadline) {
      sleep([ring.fd], RETIRE_MS);
      left -= this.readBlocks(left);
    }
  }

  private readBlocks(most: number): number {
    const { ring } = this.port;
    if (!ring) return 0;
    let count = 0;
    const ticks = toTicks(this.clock.now()) | 0;
    for (; count < most && ring.openBlock(); count++) {
      if (this.recorder.fcs.isUndecided) this.voteOnFcs(ring);
      this.recordBlock(ring, ticks);
      // The totals go first, so that a worker which dies takes none with it but those of one block.
      this.recorder.output.publishTotals();
      ring.releaseBlock();
    }
    this.recorder.output.countLoss(Total.LostInKernel, ring.takeDrops());
    return count;
  }

  private voteOnFcs(ring: PacketRing): void {
    const { fcs } = this.recorder;
    while (fcs.isUndecided && ring.next(this.frame)) fcs.vote(this.frame);
    ring.openBlock();
  }

  private recordBlock(ring: PacketRing, ticks: number): void {
    const { frame, recorder, watch } = this;
    const isWatched = watch.wantsMore();
    while (ring.next(frame)) {
      const mirrored = isWatched && !ring.isOutgoing ? recorder.unwrap(frame) : undefined;
      if (mirrored) watch.see(mirrored);
      recorder.record(frame, ticks);
    }
  }

  private judgeMirror(): void {
    const { ring, linkReport } = this.port;
    // Loopback and tunnels are no mirrors.
    if (this.recorder.cells) return;
    if (ring && (ring.link.isLoopback || !ring.link.hasEthernetHeader)) return;
    linkReport.setHealth(this.watch.judge());
  }
}

function sleep(fds: readonly number[], timeoutMs: number): number {
  return addon().waitForInput(Int32Array.from(fds).buffer, Math.max(Math.ceil(timeoutMs), 0));
}
