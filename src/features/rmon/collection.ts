import type { TableOrder } from "../../engine/collector.ts";
import type { DataSource } from "../../engine/data-source.ts";
import { Total } from "../../engine/records.ts";
import { type Row, TableReader } from "../../memory/table-reader.ts";
import type { Oid } from "../../snmp/wire/oid.ts";
import type { CollectorSpec } from "../analysers.ts";

/** The activity of a control row that fills one keyed table from one source. Subclasses add their orders. */
export class Collection {
  readonly table: TableReader;
  private octetsAtStart: bigint | undefined;

  constructor(
    readonly source: DataSource,
    private readonly collector: CollectorSpec,
  ) {
    this.table = new TableReader(collector.table);
  }

  /** All that the source has counted since the start of this collection. */
  get sourceOctets(): bigint {
    return this.octetsAtStart === undefined ? 0n : this.source.totals()[Total.Octets] - this.octetsAtStart;
  }

  async start(): Promise<void> {
    const [totals] = await Promise.all([this.source.barrier(), this.source.attach(this.collector)]);
    this.octetsAtStart = totals[Total.Octets];
  }

  stop(): Promise<void> {
    return this.source.detach(this.collector);
  }

  tell(order: TableOrder): Promise<void> {
    return this.source.tell(this.collector, order);
  }

  /** Settles when the table has every frame that has arrived. */
  async catchUp(): Promise<void> {
    await this.source.barrier();
  }
}

/** The two columns with which RMON's control tables describe their collection. */
export const collectionColumns = {
  tableSize: (collection: Collection | undefined): number => collection?.table.size ?? 0,
  lastDeleteTime: (collection: Collection | undefined): number => collection?.table.lastDeleteTime ?? 0,
};

/** Reads one counter of a keyed row. */
export function counter(which: number): (row: Row) => bigint {
  return (row) => row.counter(which);
}

/** Reads how often a count has passed 2^32. */
export function wrapsOf<Row>(whole: (row: Row) => bigint): (row: Row) => number {
  return (row) => Number(whole(row) >> 32n);
}

/** The getters of an HC-RMON table that has frames and octets. */
export function wideCounts(frames: number, octets: number) {
  return {
    overflowPkts: wrapsOf(counter(frames)),
    pkts: counter(frames),
    overflowOctets: wrapsOf(counter(octets)),
    octets: counter(octets),
  };
}

/** The getters of one that has them both ways. */
export function wideHostCounts(counters: Readonly<Record<`${"In" | "Out"}${"Frames" | "Octets"}`, number>>) {
  return {
    inOverflowPkts: wrapsOf(counter(counters.InFrames)),
    inPkts: counter(counters.InFrames),
    outOverflowPkts: wrapsOf(counter(counters.OutFrames)),
    outPkts: counter(counters.OutFrames),
    inOverflowOctets: wrapsOf(counter(counters.InOctets)),
    inOctets: counter(counters.InOctets),
    outOverflowOctets: wrapsOf(counter(counters.OutOctets)),
    outOctets: counter(counters.OutOctets),
  };
}

/** Reads the column of a data table that repeats its first index. */
export function controlRowIndex(_row: unknown, index: Oid): number {
  return index[0];
}
