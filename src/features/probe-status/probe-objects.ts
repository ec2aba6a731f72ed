import { Total } from "../../capture/totals.ts";
import type { FeatureContext } from "../../engine/feature/context.ts";
import { serveScalars, serveTable } from "../../snmp/tree/serve.ts";
import { probeAgent, probeMemory, probeSources } from "./probe-mib.ts";

export function serveProbeObjects(context: FeatureContext): void {
  const { tree, sources, statistics, maxControlRows, memory } = context;
  serveTable(tree, probeSources, sources, {
    kind: (source) => source.kind,
    health: (source) => source.health,
    lostInNic: (source) => source.totals()[Total.LostInNic],
    lostInKernel: (source) => source.totals()[Total.LostInKernel],
    lostInProbe: (source) => source.totals()[Total.LostInProbe],
    filtered: (source) => source.totals()[Total.Filtered],
    notMirrored: (source) => source.totals()[Total.NotMirrored],
    restarts: (source) => source.totals()[Total.Restarts],
    lostInTables: (source) => source.totals()[Total.LostInTables],
    lostMatches: (source) => source.totals()[Total.LostEvents],
  });
  serveScalars(tree, probeAgent, {
    controlRowLimit: () => maxControlRows,
    refusedRows: () => statistics.refusedRows,
    busyDrops: () => statistics.busyDrops,
  });
  serveScalars(tree, probeMemory, {
    budget: () => Math.ceil(memory.limit / 1024),
    reserved: () => Math.ceil(memory.reserved / 1024),
    refusedRows: () => memory.refusals,
    rowLimit: () => context.maxRows,
  });
}
