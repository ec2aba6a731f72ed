import { randomInt } from "node:crypto";
import type { DataSource } from "../../engine/data-source.ts";
import type { RingConsumer } from "../../memory/ring.ts";
import type { Exporter, SflowStatistics, Stream } from "./exporter.ts";
import { addFlowSample } from "./flow-sample.ts";
import { type Instance, Instances } from "./instances.ts";
import type { Receivers } from "./receivers.ts";
import { type SamplerPlan, SampleWord } from "./sampling-plan.ts";
import { samplerTable } from "./sflow-mib.ts";
import { HEADER_SIZES, type SflowContext } from "./sflow-settings.ts";

interface Values {
  readonly receiver: number;
  readonly packetSamplingRate: number;
  readonly maximumHeaderSize: number;
}

interface Sampler {
  readonly id: number;
  readonly row: Instance<Values>;
  readonly exporter: Exporter;
  readonly stream: Stream;
}

function adjust(values: Values): Values {
  const maximumHeaderSize = Math.min(Math.max(values.maximumHeaderSize, HEADER_SIZES.min), HEADER_SIZES.max);
  return { ...values, maximumHeaderSize };
}

/** sFlowFsTable. It passes the samples of all capture workers on to their receivers. */
export class Samplers {
  private readonly rows: Instances<Values>;
  private running = new Map<number, Sampler>();
  private lastId = 0;

  constructor(
    context: SflowContext,
    receivers: Receivers,
    private readonly statistics: SflowStatistics,
    onChange: () => Promise<void>,
  ) {
    const defaults = { receiver: 0, packetSamplingRate: 0, maximumHeaderSize: HEADER_SIZES.default };
    const permanent = {
      receiver: 0,
      packetSamplingRate: context.sflow.rate,
      maximumHeaderSize: context.sflow.headerSize,
    };
    this.rows = new Instances<Values>(
      context,
      receivers,
      { table: samplerTable, defaults, permanent, adjust },
      onChange,
    );
  }

  /** Starts and stops samplers to match the tables. */
  follow(): void {
    const before = new Map([...this.running.values()].map((sampler) => [sampler.row, sampler]));
    this.running = new Map();
    for (const [row, exporter] of this.rows.sweep()) {
      if (row.values.packetSamplingRate === 0) continue;
      const known = before.get(row);
      const id = known?.exporter === exporter ? known.id : ++this.lastId;
      this.running.set(id, { id, row, exporter, stream: exporter.streamOf(row.sourceId) });
    }
  }

  plansFor(source: DataSource): SamplerPlan[] {
    return [...this.running.values()]
      .filter(({ row }) => row.sources.includes(source))
      .map(({ id, row: { vlan, values } }) => ({
        id,
        // A file gives the same samples on every run; a sender on a live port must not be able to foresee them.
        seed: source.kind === "live" ? randomInt(2 ** 32) : (source.ifIndex << 16) + id,
        vlan,
        rate: values.packetSamplingRate,
        headerSize: values.maximumHeaderSize,
      }));
  }

  onSample(source: DataSource, message: RingConsumer): void {
    const { words, start } = message;
    const sampler = this.running.get(words[start + SampleWord.Sampler]);
    if (!sampler) return;
    this.statistics.flowSamples++;
    this.statistics.droppedSamples += words[start + SampleWord.Drops];
    addFlowSample(sampler.exporter, sampler.stream, source.ifIndex, message);
  }
}
