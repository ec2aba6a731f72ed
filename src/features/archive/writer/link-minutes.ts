// Reads a source's totals at each full minute. These rows also say when the probe was watching.
import { Total } from "../../../capture/totals.ts";
import type { DataClock, Timer } from "../../../clock/clock.ts";
import { every, inStepWithHours } from "../../../clock/periodic.ts";
import type { DataSource, SourceTotals } from "../../../engine/data-source.ts";
import { LOSSES } from "../../../engine/dataset/total-names.ts";
import { floorTo, MINUTE_US } from "../store/tables.ts";
import { storedTime } from "./journal-lines.ts";

const MINUTE_MS = 60_000;
/** A longer silence in a file is taken for a time in which nothing was captured. */
const SILENT_MINUTES = 60;

/** In the order of LINK_COUNTS. */
const COUNTS = [
  [Total.Frames],
  [Total.Octets],
  [Total.Broadcast],
  [Total.Multicast],
  [Total.BadFrames],
  Object.values(LOSSES),
];

export class LinkMinutes {
  private timer: Timer | undefined;
  private since = 0;
  private totals: SourceTotals = new BigUint64Array(Total.Count);

  /** `onRow` gets the minute, and the cells of the table `link` that follow it. */
  constructor(
    private readonly source: DataSource,
    private readonly clock: DataClock,
    private readonly onRow: (timeUs: number, cells: readonly number[]) => void,
  ) {}

  start(): void {
    const { clock, source } = this;
    this.since = clock.now();
    // Deferred to a timer, since a file's time of day is not known before its first frame.
    this.timer = clock.at(clock.now(), () => {
      this.timer = every(clock, inStepWithHours(clock.now(), source.timeOfDayAtZero, MINUTE_MS), MINUTE_MS, {
        tick: (time) => this.read(time),
        ticksToSettle: SILENT_MINUTES,
        ticksToKeep: () => 0,
        skip: () => {},
        // The next reading has these frames.
        miss: () => {},
      });
    });
  }

  /** Gives the part of a minute that has begun. */
  finish(): void {
    if (this.timer) this.read(this.clock.now());
    this.stop();
  }

  stop(): void {
    this.timer?.cancel();
    this.timer = undefined;
  }

  private read(time: number): void {
    const { source, totals: before } = this;
    const watchedMs = Math.min(Math.max(time - this.since, 0), MINUTE_MS);
    this.totals = source.totals();
    this.since = time;
    const counts = COUNTS.map((parts) =>
      parts.reduce((sum, part) => sum + Math.max(Number(this.totals[part] - before[part]), 0), 0),
    );
    const hasEnded = source.kind !== "live" && source.link.status !== "up";
    if (counts.every((count) => count === 0) && (watchedMs === 0 || hasEnded)) return;
    const middleUs = storedTime(1000 * (source.timeOfDayAtZero + time - watchedMs / 2));
    this.onRow(floorTo(middleUs, MINUTE_US), [source.ifIndex, Math.round(watchedMs), ...counts]);
  }
}
