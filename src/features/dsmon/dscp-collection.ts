import { Total } from "../../capture/totals.ts";
import type { AnalyserHandle } from "../../engine/analyser.ts";
import type { DataSource } from "../../engine/data-source.ts";
import { Counters } from "../../memory/counters.ts";
import { type DscpConfig, dscpAnalyser, framesAt, octetsAt, SHARD_OCTETS } from "./dscp-analyser.ts";

/** The counts of all capture workers of a source, from one start of a collection. */
export class DscpCounts {
  readonly config: DscpConfig;
  private readonly shards: readonly Counters[];

  constructor(shards: number) {
    this.config = { shards: Array.from({ length: shards }, () => new SharedArrayBuffer(SHARD_OCTETS)) };
    this.shards = this.config.shards.map((buffer) => new Counters(buffer));
  }

  frames(dscps: readonly number[]): bigint {
    return this.sum(dscps.map(framesAt));
  }

  octets(dscps: readonly number[]): bigint {
    return this.sum(dscps.map(octetsAt));
  }

  private sum(positions: readonly number[]): bigint {
    let sum = 0n;
    for (const shard of this.shards) for (const at of positions) sum += shard.read(at);
    return sum;
  }
}

/** The activity of a row of dsmonStatsControlTable. It counts only while the profiles are locked. */
export class DscpCollection {
  /** Undefined while it is suspended. */
  counts: DscpCounts | undefined;
  /** When it last began to count again after a suspension, in ticks. */
  resumedAt: number | undefined;
  private readonly analyser: AnalyserHandle<DscpConfig>;
  private octetsAtStart: bigint | undefined;

  constructor(
    readonly source: DataSource,
    readonly profile: number,
    private readonly lock: { readonly isLocked: boolean },
  ) {
    this.analyser = source.analyser(dscpAnalyser);
  }

  /** All that the source has counted since `counts` began. */
  get sourceOctets(): bigint {
    return this.octetsAtStart === undefined ? 0n : this.source.totals()[Total.Octets] - this.octetsAtStart;
  }

  async start(): Promise<void> {
    // One SET can both activate the row and lock the profiles.
    if (this.counts || !this.lock.isLocked) return;
    this.counts = new DscpCounts(this.source.shards);
    const [totals] = await Promise.all([this.source.barrier(), this.analyser.run(this.counts.config)]);
    this.octetsAtStart = totals[Total.Octets];
  }

  resume(ticks: number): Promise<void> {
    this.resumedAt = ticks;
    return this.start();
  }

  stop(): Promise<void> {
    this.counts = this.octetsAtStart = undefined;
    return this.analyser.stop();
  }
}
