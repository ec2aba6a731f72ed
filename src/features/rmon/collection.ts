import { adviseHugePages } from "../../capture/addon.ts";
import { Total } from "../../capture/totals.ts";
import type { AnalyserHandle, AnalyserKind } from "../../engine/analyser.ts";
import type { DataSource } from "../../engine/data-source.ts";
import type { SharedTable } from "../../memory/table-layout.ts";
import { type Row, TableReader } from "../../memory/table-reader.ts";
import type { Oid } from "../../snmp/wire/oid.ts";

/** What every analyser that fills a keyed table is given. */
export interface TableConfig {
  readonly table: SharedTable;
}

/** The activity of a control row that fills one keyed table from one source. Subclasses add their sorted views. */
export class Collection<Config extends TableConfig = TableConfig, Command = unknown> {
  readonly table: TableReader;
  protected readonly analyser: AnalyserHandle<Config, Command>;
  private octetsAtStart: bigint | undefined;

  constructor(
    readonly source: DataSource,
    kind: AnalyserKind<Config, Command>,
    protected readonly config: Config,
  ) {
    this.table = new TableReader(config.table);
    this.analyser = source.analyser(kind);
  }

  /** All that the source has counted since the start of this collection. */
  get sourceOctets(): bigint {
    return this.octetsAtStart === undefined ? 0n : this.source.totals()[Total.Octets] - this.octetsAtStart;
  }

  async start(): Promise<void> {
    useHugePages(this.config.table);
    const [totals] = await Promise.all([this.source.barrier(), this.analyser.run(this.config)]);
    this.octetsAtStart = totals[Total.Octets];
  }

  stop(): Promise<void> {
    return this.analyser.stop();
  }

  /** Settles when the table has every frame that has arrived. */
  async catchUp(): Promise<void> {
    await this.source.barrier();
  }
}

export function useHugePages({ rows, serials, index }: SharedTable): void {
  adviseHugePages(rows, serials, index);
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

/** The getters of an HC-RMON table that has frames and octets in both directions. */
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
