// Lists the names that the probe knows, so that the folder can be searched by name without it.
import type { Work } from "../../clock/slices.ts";
import { addressText } from "../names/address-key.ts";
import type { NameStore } from "../names/name-store.ts";
import { type NameTable, NO_ENTRY } from "../names/name-table.ts";
import type { NamedAddress } from "./store/lists.ts";

const ROWS_PER_STEP = 128;
/** How many of an address's names in one table are listed, newest first. */
const MOST_NAMES = 8;

export interface NameSource {
  readonly stores: ReadonlyMap<string, NameStore>;
}

/** Grows with every change. */
export function nameChanges({ stores }: NameSource): number {
  return [...stores.values()].flatMap(({ ranked }) => ranked).reduce((sum, { changes }) => sum + changes, stores.size);
}

/** An address's first name holds for all time before it too, since a host sends frames before it says its name. */
function* listTable(
  table: NameTable,
  nameOf: (entry: number) => string | null | undefined,
  list: NamedAddress[],
): Work {
  const { rows } = table;
  for (let row = 0; row < rows.size; row++) {
    if (row % ROWS_PER_STEP === 0) yield;
    const address = addressText(rows.keys, row * rows.keyWords);
    let to: number | null = null;
    for (let entry = row, count = 0; entry !== NO_ENTRY && count < MOST_NAMES; count++) {
      const earlier = table.heldAt(entry, table.since(entry) - 1);
      const from = earlier === NO_ENTRY ? null : table.since(entry);
      const name = nameOf(entry);
      if (name) list.push([name, address, from, to]);
      [entry, to] = [earlier, from];
    }
  }
}

/** The best come first: those of the config file, and then the learned ones by their rank. */
export function* listNames({ stores }: NameSource): Work<NamedAddress[]> {
  const list: NamedAddress[] = [];
  for (const { configured, ranked, tables } of stores.values()) {
    const { byAddress, byMac } = configured;
    yield* listTable(byAddress, (entry) => byAddress.name(entry), list);
    if (byMac.size > 0) yield* listTable(tables.leases, (entry) => byMac.get(tables.leases.partner(entry)), list);
    for (const table of ranked) yield* listTable(table, (entry) => table.name(entry), list);
  }
  return list;
}
