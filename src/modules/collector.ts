import type { SharedTable } from "../memory/table-layout.ts";

export interface CollectorTables {
  readonly table: SharedTable;
  /** In RMON2, the application-layer rows that belong to the rows of `table`. */
  readonly applications?: SharedTable;
}

/** A change to a collector's tables that does not come from a frame. Plain data, so that it can be posted. */
export type TableOrder = { readonly forgetProtocol: number } | { readonly limit: number };

/** Fills a control row's tables. It lives in a worker from that row's activation until its end. */
export interface Collector {
  /** Counts the records from `start` to `end`: up to BATCH_RECORDS, `step` words apart. It must not allocate. */
  count(start: number, end: number, step: number): void;
  obey?(order: TableOrder): void;
}
