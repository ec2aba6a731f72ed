import type { TableOrder } from "../modules/collector.ts";
import type { CollectorSpec } from "../modules/collectors.ts";
import type { SourceTotals } from "../modules/data-source.ts";
import type { TapPlans } from "../modules/taps.ts";
import type { BarrierOrders } from "./messages.ts";

interface Barrier {
  readonly orders: BarrierOrders;
  /** For the capture worker. */
  readonly taps: Partial<TapPlans>;
  readonly passed: Promise<SourceTotals>;
}

/** The main thread's side of one source's barriers: it gathers changes, sends them off, and waits for the answer. */
export class Barriers {
  private gathering: Barrier | undefined;
  private readonly underWay = new Map<number, (totals: SourceTotals) => void>();
  private readonly collectorIds = new WeakMap<CollectorSpec, number>();
  private lastNumber = 0;

  constructor(
    private readonly ifIndex: number,
    private readonly send: (orders: BarrierOrders, taps: Partial<TapPlans>) => void,
  ) {}

  pass(): Promise<SourceTotals> {
    return this.next().passed;
  }

  async attach(collector: CollectorSpec): Promise<void> {
    const id = ++this.lastNumber;
    this.collectorIds.set(collector, id);
    this.next().orders.attach.set(id, collector);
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
    await this.pass();
  }

  async setTaps(plans: Partial<TapPlans>): Promise<void> {
    Object.assign(this.next().taps, plans);
    await this.pass();
  }

  acknowledge(barrier: number, totals: SourceTotals): void {
    this.underWay.get(barrier)?.(totals);
    this.underWay.delete(barrier);
  }

  private next(): Barrier {
    if (this.gathering) return this.gathering;
    const orders: BarrierOrders = {
      ifIndex: this.ifIndex,
      barrier: ++this.lastNumber,
      attach: new Map(),
      tell: [],
      detach: [],
    };
    const taps = {};
    this.gathering = { orders, taps, passed: new Promise((resolve) => this.underWay.set(orders.barrier, resolve)) };
    queueMicrotask(() => {
      this.gathering = undefined;
      this.send(orders, taps);
    });
    return this.gathering;
  }
}
