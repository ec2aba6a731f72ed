import { releaseUnusedTables } from "../../memory/release.ts";
import type { Collector } from "../collector.ts";
import type { BarrierOrders } from "../messages.ts";
import { loadCollector } from "./collector-loader.ts";

/** The collectors of one source that run in one thread. Every lane gets all orders, and each takes its own. */
export class CollectorSet {
  private readonly byId = new Map<number, Collector>();
  private collectors: Collector[] = [];
  private hasDetached = false;

  constructor(
    private readonly lane: number,
    private readonly records: Int32Array,
  ) {}

  count(start: number, end: number, step: number): void {
    const { collectors } = this;
    for (let i = 0; i < collectors.length; i++) collectors[i].count(start, end, step);
  }

  obey({ attach, tell, detach }: BarrierOrders): void {
    for (const [id, { spec, lane }] of attach)
      if (lane === this.lane) this.byId.set(id, loadCollector(spec, this.records));
    for (const [id, order] of tell) this.byId.get(id)?.obey?.(order);
    for (const id of detach) this.byId.delete(id);
    this.collectors = [...this.byId.values()];
    this.hasDetached = detach.length > 0;
  }

  /** Frees the tables that the last orders detached. Call it once they are answered. */
  tidy(): void {
    if (this.hasDetached) releaseUnusedTables();
  }
}
