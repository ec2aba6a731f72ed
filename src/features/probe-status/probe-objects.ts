import type { FeatureContext } from "../../engine/context.ts";
import { Total } from "../../engine/records.ts";
import { serveScalars, serveTable } from "../../snmp/tree/serve.ts";
import type { Notifier } from "../notifications/notifier.ts";
import type { Collection } from "../rmon/collection.ts";
import type { Rmon } from "../rmon/rmon.ts";
import {
  probeAgent,
  probeCapture,
  probeHosts,
  probeMatrix,
  probeMemory,
  probeNotify,
  probeSources,
} from "./probe-mib.ts";

const limitColumns = {
  rowLimit: ({ table }: Collection) => table.limit,
  evictions: ({ table }: Collection) => table.evictions,
};

export function serveProbeObjects(context: FeatureContext, rmon: Rmon, notifier: Notifier): void {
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
    lostMatches: (source) => source.totals()[Total.LostInSideRing],
  });
  serveTable(tree, probeHosts, rmon.hosts.active, limitColumns);
  serveTable(tree, probeMatrix, rmon.matrix.active, limitColumns);
  serveScalars(tree, probeAgent, {
    controlRowLimit: () => maxControlRows,
    refusedRows: () => statistics.refusedRows,
    busyDrops: () => statistics.busyDrops,
  });
  serveScalars(tree, probeNotify, {
    delivered: () => notifier.sender.delivered,
    failed: () => notifier.sender.failed,
    throttled: () => notifier.throttled,
  });
  serveScalars(tree, probeMemory, {
    budget: () => Math.ceil(memory.limit / 1024),
    reserved: () => Math.ceil(memory.reserved / 1024),
    refusedRows: () => memory.refusals,
    rowLimit: () => context.maxRows,
  });
  serveScalars(tree, probeCapture, {
    memoryLimit: () => context.captureMemory,
    memoryUsed: () => rmon.buffers.activities().reduce((sum, buffer) => sum + buffer.frames.octets, 0),
  });
}
