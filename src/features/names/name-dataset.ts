// The hosts that have a name, each with its best one.
import { ADDRESS_WORDS, isIPv4 } from "../../codec/naming/binding.ts";
import { ipColumnOf } from "../../engine/dataset/address-columns.ts";
import { orderBy, plainColumn, textColumn } from "../../engine/dataset/column.ts";
import type { Dataset, Rows, TableFill } from "../../engine/dataset/dataset.ts";
import { withLabels } from "../../engine/dataset/label-columns.ts";
import type { FeatureContext } from "../../engine/feature/context.ts";
import { NO_ROW } from "../../memory/hash-index.ts";
import { timeText } from "../flows/flow-fields.ts";
import { type HostName, type NameStore, TABLE_KEYS, TABLES } from "./name-store.ts";
import type { Names } from "./names.ts";
import type { NetworkInfo } from "./networks.ts";

interface NamedHost extends HostName {
  readonly address: Int32Array;
  readonly network: NetworkInfo;
}

const COLUMNS = withLabels({
  address: ipColumnOf<NamedHost>("Address", {
    isV6: ({ address }) => !isIPv4(address, 0),
    word: ({ address }, index) => address[index],
  }),
  name: textColumn("Name", (host: NamedHost) => host.name),
  source: textColumn("Source", (host: NamedHost) => host.source),
  since: {
    ...plainColumn("Since", (host: NamedHost) => timeText(host.since)),
    order: orderBy((host: NamedHost) => host.since ?? -1),
  },
  isLocal: plainColumn("Local", (host: NamedHost) => host.network.isLocal),
});

/** An address that several tables have is listed with the first of them. */
function namedHosts(names: Names, store: NameStore): Rows<NamedHost> {
  const tables = [store.configured.byAddress, ...store.ranked].map(({ rows }) => ({ rows, size: rows.size }));
  const key = new Int32Array(ADDRESS_WORDS);
  return {
    extent: tables.reduce((sum, { size }) => sum + size, 0),
    at(position) {
      let [rank, row] = [0, position];
      while (row >= tables[rank].size) row -= tables[rank++].size;
      for (let i = 0; i < ADDRESS_WORDS; i++) key[i] = tables[rank].rows.keys[row * ADDRESS_WORDS + i];
      if (tables.some(({ rows }, i) => i < rank && rows.find(key) !== NO_ROW)) return undefined;
      const host = store.describe(key);
      return host && { ...host, address: key.slice(), network: names.networks.of(key) };
    },
  };
}

/** The tables that all ports share have no source. */
function limitsOf(names: Names, context: FeatureContext): TableFill[] {
  return [...names.stores.values()].flatMap((store) => {
    const source = context.sources.values().find((each) => each.kind !== "live" && names.storeOf(each) === store);
    return TABLE_KEYS.map((key) => ({ table: TABLES[key].label, source, fill: store.tables[key].fill }));
  });
}

export function nameDataset(names: Names, context: FeatureContext): Dataset<NamedHost, typeof COLUMNS> {
  return {
    name: "names",
    title: "Host names",
    medium: "ethernet",
    collect: "names",
    columns: COLUMNS,
    defaultSort: "address",
    rows(source) {
      const store = names.storeOf(source);
      return store && namedHosts(names, store);
    },
    limits: () => limitsOf(names, context),
  };
}
