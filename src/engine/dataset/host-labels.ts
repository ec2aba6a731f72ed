// What is known of a host beside its address. The datasets show it, and whoever knows names provides it.
import type { Work } from "../../clock/slices.ts";

/** What GeoIP files say of an address. */
export interface Geo {
  readonly asn: number | null;
  readonly asName: string | null;
  /** Two capital letters, by ISO 3166-1. */
  readonly country: string | null;
}

export const NO_GEO: Geo = { asn: null, asName: null, country: null };

/**
 * As one source knows them at present. An IP address is four words, with IPv4 mapped into IPv6, and is borrowed. A MAC
 * address is its 48 bits. The text of a search is in lower case.
 */
export interface HostLabels {
  readonly hasGeo: boolean;
  nameOf(address: Int32Array): string | null;
  nameOfMac(mac: number): string | null;
  /** The name that the config file gives the address's network. */
  networkOf(address: Int32Array): string | null;
  geoOf(address: Int32Array): Geo;
  /** Goes through the names once, so that each row needs only a test of its address. Undefined if no name has the text. */
  addressesNamed(text: string): Work<((address: Int32Array) => boolean) | undefined>;
  macsNamed(text: string): Work<ReadonlySet<number>>;
  hasNetworkNamed(text: string): boolean;
}

function* atOnce<Result>(result: Result): Work<Result> {
  yield;
  return result;
}

export const NO_LABELS: HostLabels = {
  hasGeo: false,
  nameOf: () => null,
  nameOfMac: () => null,
  networkOf: () => null,
  geoOf: () => NO_GEO,
  addressesNamed: () => atOnce(undefined),
  macsNamed: () => atOnce(new Set()),
  hasNetworkNamed: () => false,
};

export type Label = "name" | "network" | keyof Geo;

/** The field with a label of the address in the field `Key`: `name` for `address`, and `serverName` for `server`. */
export type LabelKey<Key extends string, L extends Label> = Key extends "address" ? L : `${Key}${Capitalize<L>}`;

export function labelKey(key: string, label: Label): string {
  return key === "address" ? label : `${key}${label[0].toUpperCase()}${label.slice(1)}`;
}

/** An address of a row in the outputs, with its labels. */
export interface LabelledHost extends Geo {
  readonly address: string;
  readonly name: string | null;
  readonly network: string | null;
}

/** For the address in a row's field `key`. A label that the row does not have is null. */
export function hostIn(row: Readonly<Record<string, unknown>>, key: string): LabelledHost {
  const text = (label: Label): string | null => {
    const value = row[labelKey(key, label)];
    return typeof value === "string" ? value : null;
  };
  const asn = row[labelKey(key, "asn")];
  return {
    address: String(row[key]),
    name: text("name"),
    network: text("network"),
    asn: typeof asn === "number" ? asn : null,
    asName: text("asName"),
    country: text("country"),
  };
}

/** Where a host is, such as "Guest Wi-Fi" or "AS64496 Example Net, NL". Empty if that is not known. */
export function placeText({ network, asn, asName, country }: Partial<LabelledHost>): string {
  if (!network && !asn && !asName && !country) return "";
  const system = [asn && `AS${asn}`, asName].filter(Boolean).join(" ");
  return [network, system, country].filter(Boolean).join(", ");
}

/** Such as "reception-pc (Guest Wi-Fi)". Empty for a host without labels. It is not yet fit for a terminal. */
export function labelText(host: Partial<LabelledHost>): string {
  const place = placeText(host);
  if (!place) return host.name ?? "";
  return host.name ? `${host.name} (${place})` : `(${place})`;
}

/** Such as "reception-pc > www.example.com", with a question mark for an end without labels. */
export function endsText(ends: readonly LabelledHost[]): string {
  const texts = ends.map(labelText);
  return texts.some(Boolean) ? texts.map((text) => text || "?").join(" > ") : "";
}
