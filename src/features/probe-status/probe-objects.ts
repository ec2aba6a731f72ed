import { Total } from "../../capture/totals.ts";
import type { FeatureContext } from "../../engine/feature/context.ts";
import { RowMap, type RowSource } from "../../snmp/tree/row-sources.ts";
import { serveScalars, serveTable } from "../../snmp/tree/serve.ts";
import { probeAgent, probeMemory, probeReturningRows, probeSources } from "./probe-mib.ts";

/** Each row is the index of a control row. They are sorted anew only after a change. */
function returningRows({ transactions, controlTables }: FeatureContext): RowSource<number> {
  let keys: readonly string[] | undefined;
  let rows = new RowMap<number>();
  const current = (): RowMap<number> => {
    if (keys === transactions.keysDueBack) return rows;
    keys = transactions.keysDueBack;
    rows = new RowMap();
    for (const [name, ...arcs] of (keys ?? []).map((key) => key.split("."))) {
      const index = Number(arcs[0]);
      if (arcs.length === 1 && controlTables.has(name)) rows.set([name.length, ...Buffer.from(name), index], index);
    }
    return rows;
  };
  return { get: (index) => current().get(index), next: (index) => current().next(index) };
}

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
  serveTable(tree, probeReturningRows, returningRows(context), { index: (index) => index });
  serveScalars(tree, probeMemory, {
    budget: () => Math.ceil(memory.limit / 1024),
    reserved: () => Math.ceil(memory.reserved / 1024),
    refusedRows: () => memory.refusals,
    rowLimit: () => context.maxRows,
  });
}
