// Every kind of collector. This is all that a worker knows of the modules.
import type { Collector, CollectorTables } from "../engine/collector.ts";
import { hostCollector } from "./rmon/hosts/host-analyser.ts";
import { matrixCollector } from "./rmon/matrix/matrix-analyser.ts";
import { addressMapCollector } from "./rmon2/address-map/address-map-analyser.ts";
import { distributionCollector } from "./rmon2/distribution/distribution-analyser.ts";
import { ipHostCollector } from "./rmon2/ip-hosts/ip-host-analyser.ts";
import { ipMatrixCollector } from "./rmon2/ip-matrix/ip-matrix-analyser.ts";
import { priorityCollector, vlanCollector } from "./smon/tag-analysers.ts";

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
