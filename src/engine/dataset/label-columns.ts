// The columns that stand beside an address: its host's name, network, autonomous system and country.
import { ADDRESS_WORDS } from "../../codec/naming/binding.ts";
import { readAddress } from "./address-columns.ts";
import { type Column, type Columns, type IpReader, orderBy, type Test, thenBy } from "./column.ts";
import { type HostLabels, type Label, type LabelKey, labelKey, NO_LABELS } from "./host-labels.ts";

type Text<Item> = (item: Item) => string | null;

/** Rows without the text sort last. */
function byText<Item>(read: Text<Item>): Pick<Column<Item>, "read" | "order"> {
  return { read, order: orderBy((item) => read(item)?.toLowerCase() ?? "\uffff") };
}

function containing<Item>(read: Text<Item>, text: string): Test<Item> {
  return (item) => read(item)?.toLowerCase().includes(text) ?? false;
}

function macLabels<Item>(mac: (item: Item) => number, labels: HostLabels): Map<Label, Column<Item>> {
  const name: Column<Item> = {
    title: "Name",
    type: "name",
    ...byText((item: Item) => labels.nameOfMac(mac(item))),
    *searchInSlices(text) {
      const named = yield* labels.macsNamed(text);
      return named.size > 0 ? (item) => named.has(mac(item)) : undefined;
    },
  };
  return new Map([["name", name]]);
}

function ipLabels<Item>(ip: IpReader<Item>, labels: HostLabels): Map<Label, Column<Item>> {
  const words = new Int32Array(ADDRESS_WORDS);
  const address = (item: Item): Int32Array => readAddress(ip, item, words);
  const network: Text<Item> = (item) => labels.networkOf(address(item));
  const asn = (item: Item): number | null => labels.geoOf(address(item)).asn;
  const asName: Text<Item> = (item) => labels.geoOf(address(item)).asName;
  const country: Text<Item> = (item) => labels.geoOf(address(item)).country;
  /** Every row costs a lookup in the GeoIP files, so they are searched only for a text of the right form. */
  const geoSearch = (form: RegExp, search: (text: string) => Test<Item>) => (text: string) =>
    labels.hasGeo && form.test(text) ? search(text) : undefined;
  return new Map<Label, Column<Item>>()
    .set("name", {
      title: "Name",
      type: "name",
      ...byText((item: Item) => labels.nameOf(address(item))),
      *searchInSlices(text) {
        const isNamed = yield* labels.addressesNamed(text);
        return isNamed && ((item) => isNamed(address(item)));
      },
    })
    .set("network", {
      title: "Network",
      type: "text",
      ...byText(network),
      search: (text) => (labels.hasNetworkNamed(text) ? containing(network, text) : undefined),
    })
    .set("asn", {
      title: "AS number",
      type: "other",
      read: asn,
      order: orderBy((item) => asn(item) ?? Number.MAX_SAFE_INTEGER),
      search: geoSearch(/^as\d+$/, (text) => (item) => asn(item) === Number(text.slice(2))),
    })
    .set("asName", {
      title: "AS",
      type: "text",
      ...byText(asName),
      search: geoSearch(/^(?=.*[a-z\u00c0-\uffff])[^:]{3,}$/, (text) => containing(asName, text)),
    })
    .set("country", {
      title: "Country",
      type: "text",
      ...byText(country),
      search: geoSearch(/^[a-z]{2}$/, (text) => containing(country, text)),
    });
}

function labelsBeside<Item>(column: Column<Item>, labels: HostLabels): Map<Label, Column<Item>> {
  const { ip, mac } = column;
  if (ip) return ipLabels(ip, labels);
  return mac ? macLabels(mac, labels) : new Map();
}

type KeysWith<C, Part> = { [Key in keyof C & string]: C[Key] extends Part ? Key : never }[keyof C & string];
type IpKey<C> = KeysWith<C, { ip: unknown }>;
type ItemOf<C> = C[keyof C] extends { read(item: infer Item): unknown } ? Item : never;

type TextKey<C> = LabelKey<IpKey<C>, Exclude<Label, "asn">> | LabelKey<KeysWith<C, { mac: unknown }>, "name">;

export type Labelled<C> = C &
  Readonly<Record<Exclude<TextKey<C>, keyof C>, Column<ItemOf<C>, string | null>>> &
  Readonly<Record<LabelKey<IpKey<C>, "asn">, Column<ItemOf<C>, number | null>>>;

/**
 * Adds the labels of each address after its column, under their `labelKey`, unless there is a column with that key.
 * They are all null until a scan gives them the labels of its source.
 */
export function withLabels<C extends Columns<never>>(columns: C): Labelled<C>;
export function withLabels<Item>(columns: Columns<Item>): Columns<Item> {
  const all: Record<string, Column<Item>> = {};
  for (const [key, column] of Object.entries(columns)) {
    all[key] = column;
    for (const [label, blank] of labelsBeside(column, NO_LABELS)) {
      if (Object.hasOwn(columns, labelKey(key, label))) continue;
      const labelledBy = (labels: HostLabels): Column<Item> =>
        thenBy(labelsBeside(column, labels).get(label) ?? blank, column);
      all[labelKey(key, label)] = { ...blank, pairedWith: key, labelledBy };
    }
  }
  return all;
}
