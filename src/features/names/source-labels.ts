// What one source knows of its hosts, as the datasets take it.
import type { Work } from "../../clock/slices.ts";
import { ADDRESS_WORDS } from "../../codec/naming/binding.ts";
import { type Geo, type HostLabels, NO_GEO } from "../../engine/dataset/host-labels.ts";
import { holderOfKey } from "./address-key.ts";
import type { GeoIp } from "./geoip.ts";
import { type NameStore, NOW } from "./name-store.ts";
import type { Networks } from "./networks.ts";

const ROWS_PER_STEP = 1024;
const HASH_BITS = 20;

type AddressTest = (address: Int32Array) => boolean;

function hashOf(words: Int32Array, at: number): number {
  let hash = 0;
  for (let i = 0; i < ADDRESS_WORDS; i++) hash = Math.imul(hash ^ (hash >>> 15) ^ words[at + i], 0x9e37_79b1);
  return hash >>> (32 - HASH_BITS);
}

export class SourceLabels implements HostLabels {
  /** The two ends of a conversation are searched for the same text. */
  private lastSearch: { readonly text: string; readonly test: AddressTest | undefined } | undefined;

  /** There is no `store` unless names are collected. */
  constructor(
    private readonly store: NameStore | undefined,
    private readonly networks: Networks,
    private readonly geoIp: GeoIp | undefined,
  ) {}

  get hasGeo(): boolean {
    return this.geoIp !== undefined;
  }

  nameOf(address: Int32Array): string | null {
    return this.store?.nameAt(address, NOW) ?? null;
  }

  nameOfMac(mac: number): string | null {
    return this.store?.nameOfMac(mac) ?? null;
  }

  networkOf(address: Int32Array): string | null {
    return this.networks.of(address).name;
  }

  hasNetworkNamed(text: string): boolean {
    return this.networks.hasName(text);
  }

  geoOf(address: Int32Array): Geo {
    return this.geoIp?.of(address) ?? NO_GEO;
  }

  *addressesNamed(text: string): Work<AddressTest | undefined> {
    if (this.lastSearch?.text !== text) this.lastSearch = { text, test: yield* this.search(text) };
    return this.lastSearch.test;
  }

  *macsNamed(text: string): Work<ReadonlySet<number>> {
    const found = new Set<number>();
    if (!this.store) return found;
    const { configured, tables } = this.store;
    const { rows } = tables.holders;
    for (const [mac, name] of configured.byMac) if (name.includes(text)) found.add(mac);
    for (let row = 0; row < rows.size; row++) {
      if (row % ROWS_PER_STEP === 0) yield;
      if (!tables.holders.name(row)?.includes(text)) continue;
      const mac = holderOfKey(rows.keys, row * rows.keyWords);
      if (this.nameOfMac(mac)?.includes(text)) found.add(mac);
    }
    return found;
  }

  /** Marks the hash of each address of which any name has the text. Only the rows with such a hash are looked up. */
  private *search(text: string): Work<AddressTest | undefined> {
    if (!this.store) return undefined;
    const { configured, ranked, tables } = this.store;
    let marks: Uint8Array | undefined;
    for (const table of [configured.byAddress, ...ranked]) {
      for (let row = 0; row < table.rows.size; row++) {
        if (row % ROWS_PER_STEP === 0) yield;
        const given = table === tables.leases ? configured.byMac.get(table.partner(row)) : undefined;
        if (!given?.includes(text) && !table.name(row)?.includes(text)) continue;
        marks ??= new Uint8Array(1 << HASH_BITS);
        marks[hashOf(table.rows.keys, row * ADDRESS_WORDS)] = 1;
      }
    }
    return marks && ((address) => marks[hashOf(address, 0)] === 1 && (this.nameOf(address)?.includes(text) ?? false));
  }
}
