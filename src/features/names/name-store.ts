// All that is known of the names in one network. Each rank of source has its own table, so none can crowd out a better one.
import { ADDRESS_WORDS, NO_HOLDER } from "../../codec/naming/binding.ts";
import { mapValues } from "../../map-values.ts";
import { HOLDER_WORDS, holderKey } from "./address-key.ts";
import type { ConfiguredHosts } from "./configured-hosts.ts";
import { NameTable, NO_ENTRY } from "./name-table.ts";
import { type NameSource, ORIGIN_NAMES } from "./origin.ts";

/** The MIB numbers the tables in this order. */
export const TABLE_KEYS = ["leases", "mdns", "windows", "dns", "holders", "lookups"] as const;

export type TableKey = (typeof TABLE_KEYS)[number];

/** `label` is the table's name in the metrics and in the MIB. */
export const TABLES: Readonly<Record<TableKey, { label: string; keyWords: number; limit: number }>> = {
  leases: { label: "dhcp_names", keyWords: ADDRESS_WORDS, limit: 32_768 },
  mdns: { label: "mdns_names", keyWords: ADDRESS_WORDS, limit: 32_768 },
  windows: { label: "llmnr_netbios_names", keyWords: ADDRESS_WORDS, limit: 16_384 },
  dns: { label: "dns_names", keyWords: ADDRESS_WORDS, limit: 65_536 },
  /** By DHCP client. */
  holders: { label: "mac_names", keyWords: HOLDER_WORDS, limit: 32_768 },
  /** By a client's address, and then the address that DNS gave it. */
  lookups: { label: "dns_lookups", keyWords: 2 * ADDRESS_WORDS, limit: 131_072 },
};

/** A host often says its name just after its first frames. */
const GRACE_US = 60e6;

/** The latest name, whatever its time. */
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
  private readonly holder = new Int32Array(HOLDER_WORDS);
  /** Where `nameAt` has found its answer; undefined for the config file. */
  private foundIn: NameTable | undefined;
  private foundEntry = NO_ENTRY;

  constructor(
    readonly configured: ConfiguredHosts,
    maxRows: number,
  ) {
    this.tables = mapValues(TABLES, ({ keyWords, limit }) => new NameTable(keyWords, Math.min(limit, maxRows)));
    const { leases, mdns, windows, dns } = this.tables;
    this.ranked = [leases, mdns, windows, dns];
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
    const holder = leases.partner(leases.heldAt(lease, time));
    const givenToHolder = byMac.size > 0 ? byMac.get(holder) : undefined;
    if (givenToHolder !== undefined) return givenToHolder;

    const hasChangedHands = holder !== NO_HOLDER && holder !== leases.partner(lease);
    let later: string | null = null;
    for (let rank = 0; rank < ranked.length; rank++) {
      const table = ranked[rank];
      const present = table === leases ? lease : table.find(address);
      if (present === NO_ENTRY) continue;
      const held = table.heldAt(present, time);
      if (table.name(held) !== null) return this.found(table, held);
      if (later === null && !hasChangedHands)
        later = this.found(table, table.namedAfter(present, time, time + GRACE_US));
    }
    return later;
  }

  /** The present name, with where it is from. */
  describe(address: Int32Array): HostName | undefined {
    const name = this.nameAt(address, NOW);
    if (name === null) return undefined;
    const { foundIn: table, foundEntry: entry } = this;
    if (!table) return { name, source: "config", since: null };
    return { name, source: ORIGIN_NAMES[table.origin(entry)], since: table.since(entry) || null };
  }

  nameOfMac(mac: number): string | null {
    const { holders } = this.tables;
    return this.configured.byMac.get(mac) ?? holders.name(holders.find(holderKey(mac, this.holder)));
  }

  /** `pair` is a client's address and then a server's. */
  askedAt(pair: Int32Array, time: number): string | null {
    const { lookups } = this.tables;
    return lookups.name(lookups.heldAt(lookups.find(pair), time));
  }

  private found(table: NameTable, entry: number): string | null {
    this.foundIn = table;
    this.foundEntry = entry;
    return table.name(entry);
  }
}
