import { compileFilter } from "../capture/compile-filter.ts";
import type { CountingRules } from "../capture/counting-rules.ts";
import { tagsHiddenFrom } from "../capture/frame-filter.ts";
import { BaseLayer } from "../engine/classifier.ts";
import { KNOWN_PROTOCOLS } from "../features/rmon2/directory/known-protocols.ts";
import { tunnelPorts } from "./config/decoding-options.ts";
import type { Options } from "./config/options.ts";

function knownEtherTypes({ protocol }: Options): number[] {
  return [
    ...KNOWN_PROTOCOLS.flatMap(({ path }) => (path.length === 2 && path[0] === BaseLayer.EtherType ? path[1] : [])),
    ...protocol.flatMap(({ over, number }) => (over === "ether" ? number : [])),
  ];
}

/** Throws a Failure if the filter does not compile. */
export function countingRules(options: Options): CountingRules {
  const { fcs, strictLengths, filter, sliced, decap } = options;
  const ports = tunnelPorts(options);
  return {
    fcs,
    strictLengths,
    filter: filter === undefined ? undefined : compileFilter(filter),
    hiddenFromFilter: filter === undefined ? undefined : tagsHiddenFrom(filter),
    sliced,
    tunnels: decap ? ports : undefined,
    survey: { tunnels: decap ? undefined : ports, knownEtherTypes: knownEtherTypes(options) },
  };
}
