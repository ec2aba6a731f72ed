import type { Fill } from "../../engine/dataset/dataset.ts";
import type { Outputs } from "../../engine/dataset/outputs.ts";
import type { FeatureContext } from "../../engine/feature/context.ts";
import { type Collect, feature, type Provider } from "../../engine/feature/feature.ts";
import { PRIVATE_MIB } from "../../engine/feature/private-mib.ts";
import { text } from "../../snmp/smi/conventions.ts";
import { partOf } from "../../snmp/smi/module-parts.ts";
import { rowsBy, rowsUnder } from "../../snmp/tree/row-sources.ts";
import { serveScalars, serveTable } from "../../snmp/tree/serve.ts";
import type { FlowStream } from "../flows/flow-stream.ts";
import { nameDataset } from "./name-dataset.ts";
import { NameCounter } from "./name-event.ts";
import type { NameOptions } from "./name-options.ts";
import { NameRows } from "./name-rows.ts";
import { type NameSettings, NO_NAMES } from "./name-settings.ts";
import { TABLE_KEYS, TABLES, type TableKey } from "./name-store.ts";
import { Names } from "./names.ts";
import { hostNameTable, NAME_NODES, nameCaches, nameStats } from "./names-mib.ts";

const NAMES: Collect = { name: "names", isDefault: true, isReported: true };

function serveNames({ tree, sources }: FeatureContext, names: Names): void {
  serveScalars(tree, nameStats, {
    malformed: () => BigInt(names.count(NameCounter.Malformed)),
    lost: () => BigInt(names.count(NameCounter.Lost)),
    failedSaves: () => BigInt(names.keeper?.failedSaves ?? 0),
  });
  const sum = (key: TableKey, field: keyof Fill): number =>
    [...names.stores.values()].reduce((total, { tables }) => total + Number(tables[key].fill[field]), 0);
  const rows = rowsBy(TABLE_KEYS, (_, place) => place + 1);
  serveTable(tree, nameCaches, rows, {
    label: (key) => Buffer.from(TABLES[key].label),
    rows: (key) => sum(key, "size"),
    limit: (key) => sum(key, "limit"),
    evictions: (key) => BigInt(sum(key, "evictions")),
  });
  const named = rowsUnder(sources, (source) => {
    const store = names.storeOf(source);
    return store && new NameRows(store);
  });
  serveTable(tree, hostNameTable, named, { text: ({ name }) => text(name), origin: ({ source }) => source });
}

function nameOutputs(names: Names, context: FeatureContext): Outputs {
  return {
    datasets: [nameDataset(names, context)],
    labelsOf: (source) => names.labelsOf(source),
    // biome-ignore format: a metric a line
    metrics(samples) {
      if (names.stores.size === 0) return;
      samples.add("rmon_name_malformed_messages_total", "Messages that were read for host names, and were damaged.", names.count(NameCounter.Malformed));
      samples.add("rmon_name_lost_events_total", "Host names of a live port that came too fast to be handed on.", names.count(NameCounter.Lost));
      samples.add("rmon_name_failed_saves_total", "Attempts to write the file of learned names that failed.", names.keeper?.failedSaves ?? 0);
    },
  };
}

/** Other features take it as a `Provider<HostDirectory>`. */
export const hostNames = (flows: Provider<Pick<FlowStream, "useNames">>) =>
  feature({
    mibs: [partOf(PRIVATE_MIB, [nameStats, nameCaches, hostNameTable], { nodes: NAME_NODES })],
    collects: [NAMES],
    create(context, options: NameSettings & NameOptions & { readonly collect: readonly string[] }) {
      const isCollected = options.collect.includes(NAMES.name);
      const names = new Names(context, options.names ?? NO_NAMES, isCollected, options.geoip);
      context.memory.setAside(() => names.footprint);
      if (isCollected) flows.of(context).useNames(names);
      serveNames(context, names);
      return names;
    },
    start: (names) => names.start(),
    finish: (names) => names.finish(),
    stop: (names) => names.stop(),
    outputs: nameOutputs,
  });
