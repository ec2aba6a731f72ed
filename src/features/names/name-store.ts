// All that is known of the names in one network. Each rank of source has its own table, so none can crowd out a better one.
import { ADDRESS_WORDS, NO_HOLDER } from "../../codec/naming/binding.ts";
import { mapValues } from "../../map-values.ts";
import { HOLDER_WORDS, holderKey } from "./address-key.ts";
import type { ConfiguredHosts } from "./configured-hosts.ts";
import { NameTable, NO_ENTRY, nameTableFootprint } from "./name-table.ts";
import { type NameSource, ORIGIN_NAMES } from "./origin.ts";

/** The MIB numbers the tables in this order. */
export const TABLE_KEYS = ["leases", "mdns", "windows", "dns", "holders", "lookups"] as const;

export type TableKey = (typeof TABLE_KEYS)[number];

interface TableSpec {
  /** The table's name in the metrics and in the MIB. */
  readonly label: string;
  readonly keyWords: number;
  readonly limit: number;
  /** How long a name lasts after it was last heard. */
  readonly days: number;
}

export const TABLES: Readonly<Record<TableKey, TableSpec>> = {
  /** A client renews halfway through its lease, which seldom is longer than the eight days of Windows Server. */
  leases: { label: "dhcp_names", keyWords: ADDRESS_WORDS, limit: 32_768, days: 8 },
  /** These two outlast a long weekend. */
  mdns: { label: "mdns_names", keyWords: ADDRESS_WORDS, limit: 32_768, days: 4 },
  windows: { label: "llmnr_netbios_names", keyWords: ADDRESS_WORDS, limit: 16_384, days: 4 },
  /** Few records may be cached for longer, and the addresses of a cloud soon change hands. */
  dns: { label: "dns_names", keyWords: ADDRESS_WORDS, limit: 65_536, days: 1 },
  /** By DHCP client. A MAC address stays with its device. */
  holders: { label: "mac_names", keyWords: HOLDER_WORDS, limit: 32_768, days: 30 },
  /** By a client's address, and then the address that DNS gave it. */
  lookups: { label: "dns_lookups", keyWords: 2 * ADDRESS_WORDS, limit: 131_072, days: 1 },
};

const DAY_US = 86_400e6;

/** Gives a table's row limit for the one in TABLES. */
type RowLimit = (most: number) => number;

/** In octets, at its largest. */
export function storeFootprint(rowLimit: RowLimit): number {
  return Object.values(TABLES).reduce(
    (sum, { keyWords, limit }) => sum + nameTableFootprint(keyWords, rowLimit(limit)),
    0,
  );
}

/** A host often says its name just after its first frames. */
const GRACE_US = 60e6;

/** The latest name, unless it has expired by `NameStore.now`. */
export const NOW = Number.POSITIVE_INFINITY;

export interface HostName {
  readonly name: string;
  readonly source: NameSource;
  /** Microseconds since 1970. Null for the config file, and for frames without a timestamp. */
  readonly since: number | null;
}

export class NameStore {
  readonly tables: Readonly<Record<TableKey, NameTable>>;
  /** The tables of learned names by IP address, best first. */
  readonly ranked: readonly NameTable[];
  /** The time of the last message that named a host. */
  lastHeard = 0;
  private readonly holder = new Int32Array(HOLDER_WORDS);
  /** Where the last name was found; undefined for the config file. */
  private foundIn: NameTable | undefined;
  private foundEntry = NO_ENTRY;

  /** Without `present`, it is the time of the last name that was heard. */
  constructor(
    readonly configured: ConfiguredHosts,
    rowLimit: RowLimit,
    private readonly present?: () => number,
  ) {
    this.tables = mapValues(
      TABLES,
      ({ keyWords, limit, days }) => new NameTable(keyWords, rowLimit(limit), days * DAY_US),
    );
    const { leases, mdns, windows, dns } = this.tables;
    this.ranked = [leases, mdns, windows, dns];
  }

  /** Microseconds since 1970. */
  get now(): number {
    return this.present?.() ?? this.lastHeard;
  }

  /** The best name that an address had at a time, or else the best that it got soon after. */
  nameAt(address: Int32Array, time: number): string | null {
    const { ranked } = this;
    const { byAddress, byMac } = this.configured;
    const { leases } = this.tables;
    this.foundIn = undefined;
    const given = byAddress.name(byAddress.find(address));
    if (given !== null) return given;

    const lease = leases.find(address);
    const holder = leases.partner(this.heldAt(leases, lease, time));
    const givenToHolder = byMac.size > 0 ? byMac.get(holder) : undefined;
    if (givenToHolder !== undefined) return givenToHolder;

    const hasChangedHands = holder !== NO_HOLDER && holder !== leases.partner(lease);
    let later: string | null = null;
    for (let rank = 0; rank < ranked.length; rank++) {
      const table = ranked[rank];
      const present = table === leases ? lease : table.find(address);
      if (present === NO_ENTRY) continue;
      const held = this.heldAt(table, present, time);
      if (table.name(held) !== null) return this.found(table, held);
      if (later === null && !hasChangedHands)
        later = this.found(table, table.namedAfter(present, time, time + GRACE_US));
    }
    return later;
  }

  /** The present name, with where it is from. */
  describe(address: Int32Array): HostName | undefined {
    return this.withOrigin(this.nameAt(address, NOW));
  }

  nameOfMac(mac: number): string | null {
    const { holders } = this.tables;
    this.foundIn = undefined;
    const given = this.configured.byMac.get(mac);
    return given ?? this.found(holders, this.heldAt(holders, holders.find(holderKey(mac, this.holder)), NOW));
  }

  describeMac(mac: number): HostName | undefined {
    return this.withOrigin(this.nameOfMac(mac));
  }

  /** `pair` is a client's address and then a server's. */
  askedAt(pair: Int32Array, time: number): string | null {
    const { lookups } = this.tables;
    return lookups.name(this.heldAt(lookups, lookups.find(pair), time));
  }

  private heldAt(table: NameTable, present: number, time: number): number {
    if (present === NO_ENTRY) return NO_ENTRY;
    return table.unexpired(table.heldAt(present, time), time === NOW ? this.now : time);
  }

  private withOrigin(name: string | null): HostName | undefined {
    if (name === null) return undefined;
    const { foundIn: table, foundEntry: entry } = this;
    if (!table) return { name, source: "config", since: null };
    return { name, source: ORIGIN_NAMES[table.origin(entry)], since: table.since(entry) || null };
  }

  private found(table: NameTable, entry: number): string | null {
    this.foundIn = table;
    this.foundEntry = entry;
    return table.name(entry);
  }
}
