import type { CollectorSpec } from "../../features/analysers.ts";
import type { TapPlans } from "../../features/taps.ts";
import type { TableOrder } from "../collector.ts";
import type { SourceTotals } from "../data-source.ts";
import type { BarrierOrders } from "../messages.ts";
import type { Placement } from "./placement.ts";

interface Barrier {
  readonly orders: BarrierOrders;
  readonly passed: Promise<SourceTotals>;
}

function noOrders(ifIndex: number, barrier: number): BarrierOrders {
  return { ifIndex, barrier, attach: new Map(), tell: [], detach: [], taps: {} };
}

/** One set of orders that takes a new thread to where both took the old one. Of what was told, only a limit lasts. */
function combined(earlier: BarrierOrders, later: BarrierOrders): BarrierOrders {
  const attach = new Map([...earlier.attach, ...later.attach].filter(([id]) => !later.detach.includes(id)));
  const limits = new Map([...earlier.tell, ...later.tell].filter(([id, order]) => attach.has(id) && "limit" in order));
  return { ...later, attach, tell: [...limits], detach: [], taps: { ...earlier.taps, ...later.taps } };
}

/** The main thread's side of one source's barriers: it gathers changes, sends them off, and waits for the answer. */
export class Barriers {
  private gathering: Barrier | undefined;
  private readonly underWay: { orders: BarrierOrders; resolve(totals: SourceTotals): void }[] = [];
  private readonly collectorIds = new WeakMap<CollectorSpec, number>();
  private standing: BarrierOrders;
  private lastNumber = 0;

  constructor(
    private readonly ifIndex: number,
    private readonly placement: Placement,
    private readonly send: (orders: BarrierOrders) => void,
  ) {
    this.standing = noOrders(ifIndex, 0);
  }

  pass(): Promise<SourceTotals> {
    return this.next().passed;
  }

  async attach(spec: CollectorSpec): Promise<void> {
    const id = ++this.lastNumber;
    this.collectorIds.set(spec, id);
    this.next().orders.attach.set(id, { spec, lane: this.placement.place(spec) });
    await this.pass();
  }

  async tell(collector: CollectorSpec, order: TableOrder): Promise<void> {
    const id = this.collectorIds.get(collector);
    if (id !== undefined) this.next().orders.tell.push([id, order]);
    await this.pass();
  }

  async detach(collector: CollectorSpec): Promise<void> {
    const id = this.collectorIds.get(collector);
    if (id !== undefined) this.next().orders.detach.push(id);
    this.placement.release(collector);
    await this.pass();
  }

  async setTaps(plans: Partial<TapPlans>): Promise<void> {
    Object.assign(this.next().orders.taps, plans);
    await this.pass();
  }

  /** The oldest barrier under way has been passed by every lane. */
  acknowledge(totals: SourceTotals): void {
    const oldest = this.underWay.shift();
    if (!oldest) return;
    this.standing = combined(this.standing, oldest.orders);
    oldest.resolve(totals);
  }

  /** For a new thread. Its predecessor had passed the barrier of this number, though some lane may not have. */
  replay(passed = 0): { standing: BarrierOrders; toCome: BarrierOrders[] } {
    const sent = this.underWay.map(({ orders }) => orders).filter((orders) => orders !== this.gathering?.orders);
    const standing = sent.filter(({ barrier }) => barrier <= passed).reduce(combined, this.standing);
    return { standing, toCome: sent.filter(({ barrier }) => barrier > passed) };
  }

  private next(): Barrier {
    if (this.gathering) return this.gathering;
    const orders = noOrders(this.ifIndex, ++this.lastNumber);
    this.gathering = { orders, passed: new Promise((resolve) => this.underWay.push({ orders, resolve })) };
    queueMicrotask(() => {
      this.gathering = undefined;
      this.send(orders);
    });
    return this.gathering;
  }
}
