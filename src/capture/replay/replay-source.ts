import { setImmediate as nextTurn } from "node:timers/promises";
import { Frame, LinkType, NO_TIME } from "../frame.ts";
import { FrameRun } from "../frame-run.ts";
import type { FrameSink } from "../frame-sink.ts";
import type { Report, Source } from "../source.ts";
import type { Feed } from "./feed.ts";
import type { Timeline } from "./timelines.ts";

/** How long a file is read at a stretch. A turn of the event loop and a wake-up cost as much as a thousand frames. */
const TURN_MS = 4;
/** How many frames are read alone after a run that was empty, so that a file without runs is seldom asked for one. */
const FRAMES_ALONE = 4;

/** Records the frames of a feed when its timeline lets it. It waits for room in the ring, and loses nothing. */
export class ReplaySource implements Source {
  private readonly frame = new Frame();
  private readonly frames = new FrameRun();
  /** How many frames of the run have been recorded or are being held. */
  private taken = 0;
  private isOpen = false;

  constructor(
    private readonly openFeed: (pass: number) => Feed,
    private readonly timeline: Timeline,
    private readonly sink: FrameSink,
    private readonly loops: boolean,
    private readonly report: Report,
  ) {}

  async run(): Promise<void> {
    let pass = 0;
    do {
      const feed = this.openFeed(pass++);
      try {
        await this.play(feed);
      } finally {
        feed.close();
      }
      this.timeline.rewind?.();
    } while (this.loops && this.isOpen);
  }

  timeOf(): number {
    return this.timeline.now;
  }

  private async play(feed: Feed): Promise<void> {
    const { timeline, sink, frame } = this;
    let turnAt = 0;
    while (await feed.fill()) {
      timeline.sync();
      sink.tick(timeline.ticks);
      while (this.recordUntilHeld(feed)) {
        sink.output.flush();
        do {
          timeline.sync();
          await timeline.wait();
          timeline.sync();
        } while (!timeline.admit(frame));
        sink.tick(timeline.ticks);
        sink.record(frame, timeline.ticks);
      }
      if (feed.isAtHand && performance.now() < turnAt) continue;
      sink.output.flush();
      await nextTurn();
      turnAt = performance.now() + TURN_MS;
    }
    sink.output.flush();
  }

  /** A feed is open once it has given a frame: only then is its format known to be one that we read. */
  private announce(): void {
    this.isOpen = true;
    this.report({ type: "open" });
  }

  /** Returns true if it stopped at a frame whose time has not come, and false if the feed ran dry. */
  private recordUntilHeld(feed: Feed): boolean {
    const { timeline, sink, frame } = this;
    while (this.recordRun()) {
      if (this.takeRun(feed)) continue;
      for (let left = FRAMES_ALONE; left > 0; left--) {
        if (!feed.next(frame)) return false;
        if (!this.isOpen) this.announce();
        if (!timeline.admit(frame)) return true;
        sink.record(frame, timeline.ticks);
      }
    }
    return true;
  }

  private takeRun(feed: Feed): boolean {
    const { frames, frame } = this;
    frames.clear();
    this.taken = 0;
    feed.nextRun?.(frames);
    if (frames.count === 0) return false;
    frame.bytes = frames.bytes;
    frame.stamp = NO_TIME;
    frame.linkType = LinkType.Ethernet;
    frame.flags = frames.flags;
    frame.interfaceId = frames.interfaceId;
    this.sink.prefetch(frames);
    return true;
  }

  /** Records the rest of the run. Returns false if it stopped at a frame whose time has not come. */
  private recordRun(): boolean {
    const { timeline, sink, frame } = this;
    const { starts, captured, lengths, times, nanoseconds, count } = this.frames;
    let isAdmitted = true;
    let i = this.taken;
    for (; i < count && isAdmitted; i++) {
      frame.start = starts[i];
      frame.captured = captured[i];
      frame.length = lengths[i];
      frame.time = times[i];
      frame.nanoseconds = nanoseconds[i];
      isAdmitted = timeline.admit(frame);
      if (isAdmitted) sink.record(frame, timeline.ticks);
    }
    this.taken = i;
    return isAdmitted;
  }
}
