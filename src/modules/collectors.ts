// Every kind of collector. This is all that a worker knows of the modules.
import type { Collector, CollectorTables } from "./collector.ts";
import { hostCollector } from "./rmon/hosts/host-collector.ts";
import { matrixCollector } from "./rmon/matrix/matrix-collector.ts";
import { addressMapCollector } from "./rmon2/address-map/address-map-collector.ts";
import { distributionCollector } from "./rmon2/distribution/distribution-collector.ts";
import { ipHostCollector } from "./rmon2/hosts/ip-host-collector.ts";
import { ipMatrixCollector } from "./rmon2/matrix/ip-matrix-collector.ts";
import { priorityCollector, vlanCollector } from "./smon/tag-collectors.ts";

const COLLECTORS = {
  hosts: hostCollector,
  matrix: matrixCollector,
  protocols: distributionCollector,
  addressMap: addressMapCollector,
  ipHosts: ipHostCollector,
  ipMatrix: ipMatrixCollector,
  vlans: vlanCollector,
  priorities: priorityCollector,
};

/** Plain data, so that it can be posted to a worker. */
export interface CollectorSpec extends CollectorTables {
  readonly kind: keyof typeof COLLECTORS;
}

export function createCollector(spec: CollectorSpec, records: Int32Array): Collector {
  return COLLECTORS[spec.kind](spec, records);
}
