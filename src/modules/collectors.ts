// Every kind of collector. This is all that an aggregator knows of the modules.
import type { SharedTable } from "../memory/table-layout.ts";
import type { Collector } from "./collector.ts";
import { HostCollector } from "./rmon/hosts/host-collector.ts";
import { MatrixCollector } from "./rmon/matrix/matrix-collector.ts";

const COLLECTORS = {
  hosts: HostCollector,
  matrix: MatrixCollector,
};

/** Plain data, so that it can be posted to an aggregator. */
export interface CollectorSpec {
  readonly kind: keyof typeof COLLECTORS;
  readonly table: SharedTable;
}

export function createCollector({ kind, table }: CollectorSpec): Collector {
  return new COLLECTORS[kind](table);
}
