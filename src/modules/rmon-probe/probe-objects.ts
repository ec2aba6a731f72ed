import { Total } from "../../capture/records.ts";
import { serveScalars, serveTable } from "../../snmp/tree/serve.ts";
import type { Collection } from "../collection.ts";
import type { ModuleContext } from "../context.ts";
import type { Rmon } from "../rmon/rmon.ts";
import { probeAgent, probeHosts, probeMatrix, probeSources } from "./probe-mib.ts";

const limitColumns = {
  rowLimit: ({ table }: Collection) => table.limit,
  evictions: ({ table }: Collection) => table.evictions,
};

export function serveProbeObjects({ tree, sources, statistics, maxControlRows }: ModuleContext, rmon: Rmon): void {
  serveTable(tree, probeSources, sources, {
    kind: (source) => source.kind,
    health: (source) => source.health,
    lostInNic: (source) => source.totals()[Total.LostInNic],
    lostInKernel: (source) => source.totals()[Total.LostInKernel],
    lostInProbe: (source) => source.totals()[Total.LostInProbe],
    filtered: (source) => source.totals()[Total.Filtered],
  });
  serveTable(tree, probeHosts, rmon.hosts.active, limitColumns);
  serveTable(tree, probeMatrix, rmon.matrix.active, limitColumns);
  serveScalars(tree, probeAgent, {
    controlRowLimit: () => maxControlRows,
    refusedRows: () => statistics.refusedRows,
    busyDrops: () => statistics.busyDrops,
  });
}
