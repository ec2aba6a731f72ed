import type { Records } from "../memory/table-writer.ts";

/** Counts frames into a table. It lives in an aggregator, from its control row's activation until its end. */
export interface Collector {
  /** Takes up to BATCH_RECORDS frame records, which are borrowed. Must not allocate. */
  count(frames: Records): void;
}
