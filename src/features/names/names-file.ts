// The format of names.json. A file that a release wrote must open in every later one: to change the format, raise
// VERSION, read the older ones too, and keep a sample of each in test/features/saved-names/.
//
//   { "version": 2, "names": [ [scope, table, key, name, origin, since, partner, heard], ... ] }
//
// A key is an IP address as text, or a holder as a number. `since` and `heard` are in microseconds since 1970.
// Version 1 has no `heard`, so its names count as heard when the file is read.
import type { Work } from "../../clock/slices.ts";
import { isHostName } from "../../codec/naming/name-text.ts";
import { parseNetwork } from "../../snmp/access/network.ts";
import { addressKey, addressText, HOLDER_WORDS, holderKey, holderOfKey } from "./address-key.ts";
import type { NameStore } from "./name-store.ts";
import { NO_ENTRY } from "./name-table.ts";
import { Origin } from "./origin.ts";

export const VERSION = 2;

/** What clients have asked for is left out. */
export const SAVED_TABLES = ["leases", "mdns", "windows", "dns", "holders"] as const;

const ORIGINS: ReadonlyMap<unknown, Origin> = new Map([
  ["dhcp", Origin.Dhcp],
  ["dhcp-server", Origin.DhcpServer],
  ["mdns", Origin.Mdns],
  ["llmnr", Origin.Llmnr],
  ["netbios", Origin.Netbios],
  ["dns", Origin.Dns],
]);
const ORIGIN_TEXTS = new Map([...ORIGINS].map(([text, origin]) => [origin, text]));
const ROWS_PER_STEP = 128;

type Stores = ReadonlyMap<string, NameStore>;

interface SavedName {
  readonly scope: string;
  readonly table: (typeof SAVED_TABLES)[number];
  readonly key: Int32Array;
  readonly name: string | null;
  readonly origin: Origin;
  readonly since: number;
  readonly partner: number;
  readonly heard: number | undefined;
}

export function* formatNames(stores: Stores): Work<string> {
  const lines: string[] = [];
  for (const [scope, { tables, now }] of stores) {
    for (const tableKey of SAVED_TABLES) {
      const table = tables[tableKey];
      const { rows } = table;
      for (let row = 0; row < rows.size; row++) {
        if (row % ROWS_PER_STEP === 0) yield;
        const [name, partner] = [table.name(row), table.partner(row)];
        if ((name === null && partner === 0) || table.unexpired(row, now) === NO_ENTRY) continue;
        const key = (tableKey === "holders" ? holderOfKey : addressText)(rows.keys, row * rows.keyWords);
        const origin = ORIGIN_TEXTS.get(table.origin(row));
        lines.push(JSON.stringify([scope, tableKey, key, name, origin, table.since(row), partner, table.heard(row)]));
      }
    }
  }
  return `{ "version": ${VERSION}, "names": [\n${lines.join(",\n")}\n] }\n`;
}

function isWhole(value: unknown): value is number {
  return Number.isInteger(value);
}

function keyOf(given: unknown, isHolder: boolean): Int32Array | undefined {
  if (isHolder) return isWhole(given) ? holderKey(given, new Int32Array(HOLDER_WORDS)) : undefined;
  const network = typeof given === "string" && !given.includes("/") ? parseNetwork(given) : undefined;
  return network && addressKey(network.octets);
}

function savedName(line: unknown): SavedName | undefined {
  if (!Array.isArray(line)) return undefined;
  const [scope, tableText, keyText, name, originText, since, partner, heard]: unknown[] = line;
  const table = SAVED_TABLES.find((each) => each === tableText);
  const key = keyOf(keyText, table === "holders");
  const origin = ORIGINS.get(originText);
  if (typeof scope !== "string" || !table || !key || origin === undefined) return undefined;
  if (name !== null && (typeof name !== "string" || !isHostName(name))) return undefined;
  if (heard !== undefined && !isWhole(heard)) return undefined;
  return isWhole(since) && isWhole(partner) ? { scope, table, key, name, origin, since, partner, heard } : undefined;
}

/** Takes all of the file or nothing. The names of a source that is not among `stores` are left out. */
export function restoreNames(text: string, stores: Stores): "restored" | "damaged" | "newer" {
  let json: unknown;
  try {
    json = JSON.parse(text);
  } catch {
    return "damaged";
  }
  if (typeof json !== "object" || json === null || !("version" in json) || !isWhole(json.version)) return "damaged";
  if (json.version > VERSION) return "newer";
  if (json.version < 1 || !("names" in json) || !Array.isArray(json.names)) return "damaged";
  const names = json.names.flatMap((line) => savedName(line) ?? []);
  if (names.length < json.names.length) return "damaged";
  for (const { scope, table, key, name, origin, since, partner, heard } of names) {
    const store = stores.get(scope);
    store?.tables[table].set(key, name, origin, since, partner, heard ?? Math.max(since, Math.floor(store.now)));
  }
  return "restored";
}
