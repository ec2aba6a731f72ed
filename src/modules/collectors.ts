// Every kind of collector. This is all that an aggregator knows of the modules.
import type { SharedTable } from "../memory/table-layout.ts";
import type { Collector } from "./collector.ts";
import { hostCollector } from "./rmon/hosts/host-collector.ts";
import { matrixCollector } from "./rmon/matrix/matrix-collector.ts";

const COLLECTORS = {
  hosts: hostCollector,
  matrix: matrixCollector,
};

/** Plain data, so that it can be posted to an aggregator. */
export interface CollectorSpec {
  readonly kind: keyof typeof COLLECTORS;
  readonly table: SharedTable;
}

export function createCollector({ kind, table }: CollectorSpec, records: Int32Array): Collector {
  return COLLECTORS[kind](table, records);
}
