// NetFlow 9 gives a flow's times as the exporter's uptime, in 32 bits of milliseconds. A collector finds when that was
// zero from the header, which has an uptime and a time in whole seconds: RFC 3954, 5.1.

/** The exporter claims to have booted this long before the first flow, since records come out of order. */
const LEAD_MS = 3_600_000;
/** It leaves room for rounding up to a second. */
const RANGE_MS = 2 ** 32 - 2000;

/** In milliseconds since 1970. */
export interface Period {
  /** A whole second. */
  readonly boot: number;
  /** The end of the latest flow. */
  readonly latest: number;
}

/** Follows the flows' own times, so that those of an old file can be expressed too. */
export class Uptime implements Period {
  boot = 0;
  latest = 0;

  constructor() {
    this.restart(Date.now(), Date.now());
  }

  covers(start: number, end: number): boolean {
    return start > this.boot && end - this.boot < RANGE_MS;
  }

  restart(start: number, end: number): void {
    this.boot = 1000 * Math.ceil(Math.max(start - LEAD_MS, end - RANGE_MS) / 1000);
    this.latest = end;
  }

  /** Never 0, which collectors take for a missing value. */
  at(time: number): number {
    if (time > this.latest) this.latest = time;
    return Math.max(time - this.boot, 1);
  }
}

/** The header's uptime and time. That is the machine's time if the uptime reaches it, and never before a flow's end. */
export function headerTimes({ boot, latest }: Period, now: number): [number, number] {
  const seconds = Math.ceil((now - boot < RANGE_MS ? Math.max(now - 999, latest) : latest) / 1000);
  return [1000 * seconds - boot, seconds];
}
