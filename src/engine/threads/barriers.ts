import type { SourceTotals } from "../data-source.ts";
import type { BarrierChanges } from "../messages.ts";

interface Barrier {
  readonly changes: BarrierChanges;
  readonly passed: Promise<SourceTotals>;
}

function noChanges(ifIndex: number, barrier: number): BarrierChanges {
  const needs = { records: false, decodedRecords: false, decodedFrames: false, canShard: true };
  return { ifIndex, barrier, run: new Map(), commands: [], stop: [], directory: undefined, needs };
}

/** Merges two sets of changes into one that brings a restarted thread to the same state. Commands are not replayed. */
function combined(earlier: BarrierChanges, later: BarrierChanges): BarrierChanges {
  const run = new Map([...earlier.run, ...later.run].filter(([id]) => !later.stop.includes(id)));
  return { ...later, run, commands: [], stop: [], directory: later.directory ?? earlier.directory };
}

/**
 * The main thread's side of one source's barriers: it batches changes, sends them, and waits for the acknowledgement.
 * It also keeps the current configuration, and replays it to a restarted worker.
 */
export class Barriers {
  private collecting: Barrier | undefined;
  private readonly pending: { changes: BarrierChanges; resolve(totals: SourceTotals): void }[] = [];
  private current: BarrierChanges;
  private lastBarrier = 0;

  /** `send` may still add to the changes. */
  constructor(
    private readonly ifIndex: number,
    private readonly send: (changes: BarrierChanges) => void,
  ) {
    this.current = noChanges(ifIndex, 0);
  }

  /**
   * Lets `change` add to the next barrier's changes. Resolves with the totals at that barrier, once every lane has
   * passed it.
   */
  pass(change?: (changes: BarrierChanges) => void): Promise<SourceTotals> {
    const { changes, passed } = this.next();
    change?.(changes);
    return passed;
  }

  /** Called when every lane has passed the oldest pending barrier. */
  acknowledge(totals: SourceTotals): void {
    const oldest = this.pending.shift();
    if (!oldest) return;
    this.current = combined(this.current, oldest.changes);
    oldest.resolve(totals);
  }

  /**
   * The configuration and the pending changes for a restarted thread. `passed` is the last barrier that its predecessor
   * passed, which other lanes may not have reached yet.
   */
  replay(passed = 0): { current: BarrierChanges; toCome: BarrierChanges[] } {
    const sent = this.pending.map(({ changes }) => changes).filter((changes) => changes !== this.collecting?.changes);
    const current = sent.filter(({ barrier }) => barrier <= passed).reduce(combined, this.current);
    return { current, toCome: sent.filter(({ barrier }) => barrier > passed) };
  }

  private next(): Barrier {
    if (this.collecting) return this.collecting;
    const changes = noChanges(this.ifIndex, ++this.lastBarrier);
    this.collecting = { changes, passed: new Promise((resolve) => this.pending.push({ changes, resolve })) };
    queueMicrotask(() => {
      this.collecting = undefined;
      this.send(changes);
    });
    return this.collecting;
  }
}
