import { compileFilter } from "../capture/compile-filter.ts";
import type { CountingRules } from "../capture/recorder.ts";
import { tunnelPorts } from "./config/decoding-options.ts";
import type { Options } from "./config/options.ts";

/** Throws a Failure if the filter does not compile. */
export function countingRules(options: Options): CountingRules {
  const { fcs, strictLengths, filter } = options;
  return {
    fcs,
    strictLengths,
    filter: filter === undefined ? undefined : compileFilter(filter),
    tunnels: tunnelPorts(options),
  };
}
