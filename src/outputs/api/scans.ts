// Keeps the cost of viewers bounded: those who ask the same share a scan, and long scans take turns.
import { setTimeout as sleep } from "node:timers/promises";
import type { Clock } from "../../clock/clock.ts";
import { inSlices, type Work } from "../../clock/slices.ts";
import { Problem } from "../../engine/dataset/problem.ts";
import type { Scan, Selection } from "../../engine/dataset/scan.ts";

/** A list this short takes a slice or two, so it neither waits for the others nor is remembered. */
const SHORT_LIST = 4096;
export const MAX_WAITING_SCANS = 16;
const MAX_REMEMBERED = 64;
/** A result is given again for this multiple of the time that it took. */
const REUSE_FACTOR = 4;
/** After a scan, the next waits for this share of the time that it took, since counting needs the cores too. */
const REST_FACTOR = 0.25;

export interface Dated<Shown> extends Selection<Shown> {
  /** On the data clock, when the scan ended. */
  readonly uptimeSeconds: number;
}

interface SharedScan {
  /** For each request that waits: whether its client still does. */
  readonly viewers: (() => boolean)[];
  /** Undefined if all viewers left first. */
  readonly result: Promise<Dated<unknown> | undefined>;
}

export class Scans {
  private readonly waiting = new Map<string, SharedScan>();
  private readonly remembered = new Map<string, { readonly result: Dated<unknown>; readonly until: number }>();
  private turn: Promise<unknown> = Promise.resolve();

  constructor(private readonly clocks: { readonly protocolClock: Clock; readonly dataClock: Clock }) {}

  /** Scans with equal keys give the same rows. Throws a Problem if too many wait. */
  async run(key: string, scan: Scan<unknown>, isWanted: () => boolean): Promise<Dated<unknown> | undefined> {
    if (scan.extent <= SHORT_LIST) return this.dated(await inSlices(scan.work));
    const earlier = this.remembered.get(key);
    if (earlier && earlier.until > this.clocks.protocolClock.now()) return earlier.result;
    const shared = this.waiting.get(key) ?? this.enqueue(key, scan);
    shared.viewers.push(isWanted);
    return shared.result;
  }

  private enqueue(key: string, { work }: Scan<unknown>): SharedScan {
    if (this.waiting.size >= MAX_WAITING_SCANS) {
      throw new Problem(503, `${MAX_WAITING_SCANS} other lists are being sorted or searched (try again in a moment)`);
    }
    const { protocolClock } = this.clocks;
    const viewers: SharedScan["viewers"] = [];
    let took = 0;
    const result = this.turn.then(async () => {
      const startedAt = protocolClock.now();
      try {
        const selection = await inSlices(whileWanted(work, () => viewers.some((isWanted) => isWanted())));
        took = protocolClock.now() - startedAt;
        return selection && this.remember(key, this.dated(selection), startedAt + (1 + REUSE_FACTOR) * took);
      } finally {
        this.waiting.delete(key);
      }
    });
    const rest = (): Promise<void> => sleep(REST_FACTOR * took, undefined, { ref: false });
    this.turn = result.then(rest, rest);
    const shared = { viewers, result };
    this.waiting.set(key, shared);
    return shared;
  }

  private remember(key: string, result: Dated<unknown>, until: number): Dated<unknown> {
    const { remembered } = this;
    remembered.delete(key);
    const [oldest] = remembered.set(key, { result, until }).keys();
    if (remembered.size > MAX_REMEMBERED) remembered.delete(oldest);
    return result;
  }

  private dated(selection: Selection<unknown>): Dated<unknown> {
    return { uptimeSeconds: Math.round(this.clocks.dataClock.now()) / 1000, ...selection };
  }
}

function* whileWanted<Result>(work: Work<Result>, isWanted: () => boolean): Work<Result | undefined> {
  while (isWanted()) {
    const step = work.next();
    if (step.done) return step.value;
    yield;
  }
  return undefined;
}
