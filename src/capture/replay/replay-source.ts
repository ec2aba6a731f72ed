import { setImmediate as nextTurn } from "node:timers/promises";
import { Frame } from "../frame.ts";
import type { FrameSink } from "../frame-sink.ts";
import type { Report, Source } from "../source.ts";
import type { Feed } from "./feed.ts";
import type { Timeline } from "./timelines.ts";

/** How long a file is read at a stretch. A turn of the event loop and a wake-up cost as much as a thousand frames. */
const TURN_MS = 4;

/** Records the frames of a feed when its timeline lets it. It waits for room in the ring, and loses nothing. */
export class ReplaySource implements Source {
  private readonly frame = new Frame();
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
    while (feed.next(frame)) {
      if (!this.isOpen) this.announce();
      if (!timeline.admit(frame)) return true;
      sink.record(frame, timeline.ticks);
    }
    return false;
  }
}
