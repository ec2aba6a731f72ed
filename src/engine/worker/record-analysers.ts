import { releaseUnusedTables } from "../../memory/release.ts";
import type { FeatureCode, RecordAnalyser } from "../analyser.ts";
import type { BarrierChanges } from "../messages.ts";
import { applyChanges } from "./apply-changes.ts";

/** The record analysers of one source that run in one thread. Every lane gets all changes, and applies only its own. */
export class RecordAnalysers {
  private readonly byId = new Map<number, RecordAnalyser<unknown, unknown>>();
  private analysers: RecordAnalyser<unknown, unknown>[] = [];
  private hasStopped = false;

  constructor(
    private readonly lane: number,
    private readonly records: Int32Array,
    private readonly code: FeatureCode,
  ) {}

  onRecords(start: number, end: number, step: number): void {
    const { analysers } = this;
    for (let i = 0; i < analysers.length; i++) analysers[i].onRecords(start, end, step);
  }

  apply(changes: BarrierChanges): void {
    applyChanges(this.byId, changes, ({ name, lane, config }) => {
      const kind = lane === this.lane ? this.code.analyser(name) : undefined;
      return kind?.input === "records" ? kind.create(config, this.records) : undefined;
    });
    this.analysers = [...this.byId.values()];
    this.hasStopped = changes.stop.length > 0;
  }

  /** Frees the tables of the analysers that the last changes stopped. Call it once the barrier is acknowledged. */
  releaseTables(): void {
    if (this.hasStopped) releaseUnusedTables();
  }
}
