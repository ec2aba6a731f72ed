import { setImmediate as nextTurn } from "node:timers/promises";
import { type Clock, toTicks } from "../../clock/clock.ts";
import { addon } from "../addon.ts";
import { Frame } from "../frame.ts";
import type { FrameSink } from "../frame-sink.ts";
import type { LiveSpec, Report, Source } from "../source.ts";
import { Total } from "../totals.ts";
import type { LiveSetup } from "./live-setup.ts";
import { MirrorWatch, nextJudgement } from "./mirror-watch.ts";
import { Pace } from "./pace.ts";
import type { PacketRing } from "./packet-ring.ts";
import { PortSet } from "./port-set.ts";
import { TimeOfDay } from "./time-of-day.ts";
import { acknowledge } from "./wakeups.ts";

/** How long a live source waits for room in its ring before it drops. The kernel's ring buffers meanwhile. */
export const LIVE_TIMEOUT_MS = 250;

const POLL_INTERVAL_MS = 1000;
const BLOCKS_PER_TURN = 32;
/** Totals cost a message, so they are sent for so many blocks at once. */
const BLOCKS_PER_TALLY = 4;

/** Bits of what ended a sleep, in the order of the descriptors. */
enum Ready {
  Ring = 1,
  Waker = 2,
  LinkWatch = 4,
}

/** Records the frames of a network interface, or of a tap's ports, for as long as the probe runs. */
export class LiveSource implements Source {
  private readonly ports: PortSet;
  private readonly frame = new Frame();
  private readonly watch: MirrorWatch;
  private readonly timeOfDay: TimeOfDay;
  private readonly pace: Pace;

  constructor(
    spec: LiveSpec,
    private readonly setup: LiveSetup,
    private readonly sink: FrameSink,
    private readonly clock: Clock,
    private readonly report: Report,
    /** Emptying a full ring on a starved CPU can take longer than the watchdog waits. */
    private readonly heartbeat: () => void,
  ) {
    this.ports = new PortSet(spec, setup, sink.output, report, () => this.catchUp());
    this.watch = new MirrorWatch(spec.tunnels);
    this.timeOfDay = new TimeOfDay(clock);
    this.pace = new Pace(spec.bufferBytes);
  }

  async run(): Promise<void> {
    const { ports, clock, pace } = this;
    const { wakeups } = this.setup;
    ports.open();
    this.timeOfDay.follow();
    this.report({ type: "open" });
    let pollAt = clock.now() + POLL_INTERVAL_MS;
    let judgeAt = nextJudgement(clock.now());
    for (;;) {
      const fds = [pace.napMs > 0 ? -1 : (ports.ring?.fd ?? -1), wakeups.waker, wakeups.linkWatch];
      const ready = sleep(fds, pace.napMs || Math.min(pollAt, judgeAt, pace.handOverAt) - clock.now());
      if (ready & Ready.Waker) acknowledge(wakeups.waker);
      if (ready & Ready.LinkWatch) acknowledge(wakeups.linkWatch);
      const blocks = this.readBlocks(BLOCKS_PER_TURN);
      const hasSocketError = ready & Ready.Ring && blocks === 0;
      if (hasSocketError || ready & Ready.LinkWatch) ports.check();
      const now = clock.now();
      if (now >= pollAt) {
        ports.poll();
        this.timeOfDay.follow();
        this.sink.tick(toTicks(now) | 0);
        pollAt = now + POLL_INTERVAL_MS;
      }
      // Frames that still wait in the ring after a pause would be missing from the verdict.
      if (now >= judgeAt) {
        if (now >= judgeAt + POLL_INTERVAL_MS) this.catchUp();
        this.judgeMirror();
        judgeAt = nextJudgement(now);
      }
      const isDue = pace.follow(now, ports.ring ? blocks / ports.ring.blocks : 0, blocks < BLOCKS_PER_TURN);
      if (isDue) this.sink.output.flush();
      // Every command comes with a wake-up, and timers can wait for a hand-over.
      if (isDue || ready & Ready.Waker) await nextTurn();
    }
  }

  timeOf(frame: Frame): number {
    return this.timeOfDay.timeOf(frame);
  }

  spread(isSpread: boolean): void {
    this.ports.spread(isSpread);
  }

  catchUp(): void {
    const { ring } = this.ports;
    if (!ring) return;
    let left = ring.blocksWithFrames();
    left -= this.readBlocks(left);
    const deadline = this.clock.now() + 10 * ring.retireMs;
    while (left > 0 && this.clock.now() < deadline) {
      sleep([ring.fd], ring.retireMs);
      left -= this.readBlocks(left);
    }
  }

  private readBlocks(most: number): number {
    const { ring } = this.ports;
    if (!ring) return 0;
    let count = 0;
    const now = this.clock.now();
    while (count < most && ring.openBlock()) {
      if (this.sink.fcs.isUndecided) this.voteOnFcs(ring);
      this.recordBlock(ring, this.timeOfDay.ticksOf(ring.blockTime, now));
      if (++count % BLOCKS_PER_TALLY === 0) this.release(ring);
    }
    if (count % BLOCKS_PER_TALLY !== 0) this.release(ring);
    this.sink.output.countLoss(Total.LostInKernel, ring.takeDrops());
    return count;
  }

  /** The totals go first, so that a worker which dies takes none with it but those of the open blocks. */
  private release(ring: PacketRing): void {
    this.sink.output.publishTotals();
    ring.releaseBlocks();
    this.heartbeat();
  }

  private voteOnFcs(ring: PacketRing): void {
    const { fcs } = this.sink;
    while (fcs.isUndecided && ring.next(this.frame)) fcs.vote(this.frame);
    ring.rewind();
  }

  private recordBlock(ring: PacketRing, ticks: number): void {
    const { frame, sink, watch } = this;
    const isWatched = watch.wantsMore();
    sink.tick(ticks);
    while (ring.next(frame)) {
      sink.record(frame, ticks);
      const mirrored = isWatched && !ring.isOutgoing ? sink.unwrap(frame) : undefined;
      if (mirrored) watch.see(mirrored);
    }
  }

  private judgeMirror(): void {
    const { ring, linkReport } = this.ports;
    // Loopback and tunnels are no mirrors.
    if (this.sink.countsCells) return;
    if (ring && (ring.link.isLoopback || !ring.link.hasEthernetHeader)) return;
    linkReport.judgeMirror(this.watch);
  }
}

function sleep(fds: readonly number[], timeoutMs: number): number {
  return addon().waitForInput(Int32Array.from(fds).buffer, Math.max(Math.ceil(timeoutMs), 0));
}
