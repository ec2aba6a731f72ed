import { every, isAbout, type Seen } from "../ppp/checks.ts";

/** A request that comes again within this time is a copy. No period is under a second. */
const COPY_MS = 100;
/** A lost request doubles a gap, so it takes this many equal ones to show a period. */
const STEADY_GAPS = 3;

/** The requests of one end. Only a gap after an answered one counts, since retries come sooner. */
class Requests {
  /** In milliseconds. */
  period: number | undefined = undefined;
  isAnswered = false;
  private sentAt = Number.NEGATIVE_INFINITY;
  private gap = 0;
  private equalGaps = 0;

  add(time: number): void {
    const gap = time - this.sentAt;
    if (gap < COPY_MS) return;
    this.equalGaps = this.isAnswered ? (isAbout(gap, this.gap) ? this.equalGaps + 1 : 1) : 0;
    if (this.equalGaps >= STEADY_GAPS) this.period = gap;
    this.sentAt = time;
    this.gap = gap;
    this.isAnswered = false;
  }
}

/** How often the ends of a circuit send a periodic request, such as an OAM loopback cell. */
export class Cadence {
  /** By direction. */
  private readonly requests = [new Requests(), new Requests()];
  private firstAt: number | undefined = undefined;
  private lastAt = 0;

  onRequest(direction: number, time: number): void {
    this.requests[direction].add(time);
    this.firstAt ??= time;
    this.lastAt = time;
  }

  onReply(direction: number): void {
    this.requests[1 - direction].isAnswered = true;
  }

  /**
   * `seconds` is 0 for no requests. If the concentrator's direction is unknown, either end can confirm the period, and
   * it is broken only once the concentrator has had the time to show it.
   */
  compare(seconds: number, direction: number | undefined): Seen | undefined {
    const both = this.requests.map(({ period }) => every(seconds, period));
    if (direction !== undefined) return both[direction];
    const hasWaited = this.lastAt - (this.firstAt ?? 0) > 2 * STEADY_GAPS * 1000 * seconds;
    const isTelling = both.every((each) => each) || (seconds > 0 && hasWaited);
    return both.find((each) => each?.agrees) ?? (isTelling ? (both[0] ?? both[1]) : undefined);
  }
}
