import { createTable, type RowShape } from "../memory/table-layout.ts";
import { type Row, TableReader } from "../memory/table-reader.ts";
import type { Oid } from "../snmp/wire/oid.ts";
import type { CollectorSpec } from "./collectors.ts";
import type { DataSource } from "./data-source.ts";

/** The activity of a control row that fills one keyed table from one source. Subclasses add their orders. */
export class Collection {
  readonly table: TableReader;
  private readonly collector: CollectorSpec;

  constructor(
    private readonly source: DataSource,
    kind: CollectorSpec["kind"],
    shape: RowShape,
    limit: number,
  ) {
    this.collector = { kind, table: createTable(shape, limit) };
    this.table = new TableReader(this.collector.table);
  }

  start(): Promise<void> {
    return this.source.attach(this.collector);
  }

  stop(): Promise<void> {
    return this.source.detach(this.collector);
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

/** Reads the column of a data table that repeats its first index. */
export function controlRowIndex(_row: unknown, index: Oid): number {
  return index[0];
}
