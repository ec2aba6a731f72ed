import type { SharedTable } from "../memory/table-layout.ts";

/** A table whose rows each belong to a row of another. */
export interface OwnedRows {
  readonly table: SharedTable;
  /** Two words for each row of either table, and two more: the lists that the collector keeps of them. */
  readonly links: SharedArrayBuffer;
}

export interface CollectorTables {
  readonly table: SharedTable;
  /** In RMON2, the application-layer rows that belong to the rows of `table`. */
  readonly applications?: OwnedRows;
}

/** A change to a collector's tables that does not come from a frame. Plain data, so that it can be posted. */
export type TableOrder = { readonly forgetProtocol: number } | { readonly limit: number };

/** Fills a control row's tables. It lives in a worker from that row's activation until its end. */
export interface Collector {
  /** Counts the records from `start` to `end`: up to BATCH_RECORDS, `step` words apart. It must not allocate. */
  count(start: number, end: number, step: number): void;
  obey?(order: TableOrder): void;
}
