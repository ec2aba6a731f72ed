import type { SourceTotals } from "../data-source.ts";
import type { BarrierChanges } from "../messages.ts";

interface Barrier {
  readonly changes: BarrierChanges;
  readonly passed: Promise<SourceTotals>;
}

function noChanges(ifIndex: number, barrier: number): BarrierChanges {
  const needs = { decodedRecords: false, decodedFrames: false, canShard: true };
  return { ifIndex, barrier, run: new Map(), commands: [], stop: [], directory: undefined, needs };
}

/** One set of changes that takes a new thread to where both took the old one. Commands are not repeated. */
function combined(earlier: BarrierChanges, later: BarrierChanges): BarrierChanges {
  const run = new Map([...earlier.run, ...later.run].filter(([id]) => !later.stop.includes(id)));
  return { ...later, run, commands: [], stop: [], directory: later.directory ?? earlier.directory };
}

/**
 * The main thread's side of one source's barriers: it gathers changes, sends them off, and waits for the answer. It
 * also keeps the current configuration, and replays it to a restarted worker.
 */
export class Barriers {
  private gathering: Barrier | undefined;
  private readonly underWay: { changes: BarrierChanges; resolve(totals: SourceTotals): void }[] = [];
  private current: BarrierChanges;
  private lastBarrier = 0;

  /** `send` may still add to the changes. */
  constructor(
    private readonly ifIndex: number,
    private readonly send: (changes: BarrierChanges) => void,
  ) {
    this.current = noChanges(ifIndex, 0);
  }

  /** Has `change` add to the changes of the next barrier. Settles with the totals there, once every lane has passed it. */
  pass(change?: (changes: BarrierChanges) => void): Promise<SourceTotals> {
    const { changes, passed } = this.next();
    change?.(changes);
    return passed;
  }

  /** The oldest barrier under way has been passed by every lane. */
  acknowledge(totals: SourceTotals): void {
    const oldest = this.underWay.shift();
    if (!oldest) return;
    this.current = combined(this.current, oldest.changes);
    oldest.resolve(totals);
  }

  /** For a new thread. Its predecessor had passed the barrier of this number, though some lane may not have. */
  replay(passed = 0): { current: BarrierChanges; toCome: BarrierChanges[] } {
    const sent = this.underWay.map(({ changes }) => changes).filter((changes) => changes !== this.gathering?.changes);
    const current = sent.filter(({ barrier }) => barrier <= passed).reduce(combined, this.current);
    return { current, toCome: sent.filter(({ barrier }) => barrier > passed) };
  }

  private next(): Barrier {
    if (this.gathering) return this.gathering;
    const changes = noChanges(this.ifIndex, ++this.lastBarrier);
    this.gathering = { changes, passed: new Promise((resolve) => this.underWay.push({ changes, resolve })) };
    queueMicrotask(() => {
      this.gathering = undefined;
      this.send(changes);
    });
    return this.gathering;
  }
}
