// A column says once how a field is read, sorted, searched and shown. Every output works from that.
import type { Work } from "../../clock/slices.ts";
import { mapValues } from "../../map-values.ts";
import type { HostLabels } from "./host-labels.ts";

/** Ascending. */
export type Order<Item> = (a: Item, b: Item) => number;
/** Declared as a method, so that datasets with different items fit one list. */
export type Test<Item> = { test(item: Item): boolean }["test"];

/**
 * What a column holds, which decides how it is shown. The first four identify a row: a MAC address, an IP address, a
 * short label, or a name whose parts are separated by dots. "name" is a host's. "other" is for the API only.
 */
export type ColumnType = "mac" | "ip" | "label" | "path" | "vendor" | "name" | "text" | "count" | "errors" | "other";

export type Unit = "frames" | "octets" | "cells" | "seconds";

/** Reads an IP address where it lies in an item. */
export interface IpReader<Item> {
  isV6(item: Item): boolean;
  /** One of its four words, as a signed number. An IPv4 address is word 3, and has no other. */
  word(item: Item, index: number): number;
}

export interface Column<Item, Value = unknown> {
  readonly title: string;
  readonly type: ColumnType;
  readonly unit?: Unit;
  /** For a MAC address: the key of the column with its vendor. For a vendor or a label: the key of the address. */
  readonly pairedWith?: string;
  read(item: Item): Value;
  /** Given if the dataset can be sorted by this column. */
  order?(a: Item, b: Item): number;
  /** Given if a search looks at this column. The text is in lower case. Undefined if no row can match. */
  search?(text: string): Test<Item> | undefined;
  /** In place of `search`, if making the test is long work. */
  searchInSlices?(text: string): Work<Test<Item> | undefined>;
  /** Given for an address. It returns undefined if one of the texts is no address of this type. */
  isOneOf?(addresses: readonly string[]): Test<Item> | undefined;
  /** An address gives one of these two, by which `withLabels` finds its host. A MAC address is its 48 bits. */
  readonly ip?: IpReader<Item>;
  mac?(item: Item): number;
  /** For a label of a host: the same column, reading from what one source knows. */
  labelledBy?(labels: HostLabels): Column<Item, Value>;
  /** For a column of a table in shared memory: the counters whose sum it is. */
  readonly counters?: readonly number[];
}

/** By the field's name in the API and in `report --json`. */
export type Columns<Item> = Readonly<Record<string, Column<Item>>>;

/** A row as the outputs get it. */
export type Fields<C> = {
  readonly [Key in keyof C]: C[Key] extends { read(item: never): infer Value } ? Value : never;
};

export function fieldsOf<Item, C extends Columns<Item>>(columns: C, item: Item): Fields<C>;
export function fieldsOf<Item>(columns: Columns<Item>, item: Item): Record<string, unknown> {
  return mapValues(columns, (column) => column.read(item));
}

export function orderBy<Item>(key: (item: Item) => number | bigint | string): Order<Item> {
  return (a, b) => {
    const [first, second] = [key(a), key(b)];
    return first < second ? -1 : Number(first > second);
  };
}

/** The same column, with the rows that rank the same in the order of another. */
export function thenBy<Item, Value>(column: Column<Item, Value>, other: Column<Item>): Column<Item, Value> {
  return { ...column, order: (a, b) => column.order?.(a, b) || (other.order?.(a, b) ?? 0) };
}

/** A column's `search` that looks for the text in some texts of each item. */
export function searchIn<Item>(texts: (item: Item) => readonly unknown[]): (text: string) => Test<Item> {
  return (text) => (item) => texts(item).some((each) => String(each).toLowerCase().includes(text));
}

/** A column that is neither sorted nor searched. */
export function plainColumn<Item, Value>(title: string, read: (item: Item) => Value): Column<Item, Value> {
  return { title, type: "other", read };
}

/** A column that is searched, and not sorted. */
export function searchedColumn<Item, Value>(title: string, read: (item: Item) => Value): Column<Item, Value> {
  return { title, type: "text", read, search: searchIn((item) => [read(item)]) };
}

/** A column that is sorted and searched. */
export function textColumn<Item, Value extends string | number>(
  title: string,
  read: (item: Item) => Value,
  type: "text" | "label" | "path" = "text",
): Column<Item, Value> {
  return { ...searchedColumn(title, read), type, order: orderBy(read) };
}

/** A column that is sorted, and not searched. */
export function numberColumn<Item, Value extends number | bigint>(
  title: string,
  read: (item: Item) => Value,
  unit?: Unit,
): Column<Item, Value> {
  return { title, type: "count", unit, read, order: orderBy(read) };
}
