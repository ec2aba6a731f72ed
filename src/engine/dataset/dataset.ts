// What a feature shows. The API's lists, the page's tables, the metrics and `report` are written once, over datasets.
import type { Medium } from "../../capture/link-types.ts";
import type { Work } from "../../clock/slices.ts";
import type { View } from "../../snmp/access/view.ts";
import type { DataSource } from "../data-source.ts";
import type { Column, Columns, Fields } from "./column.ts";
import type { Amount, Labels } from "./samples.ts";

/** A dataset's rows, ready to be scanned. They may change during a scan. */
export interface Rows<Item> {
  /** The positions to scan are those below this. */
  readonly extent: number;
  /** Undefined for a hole. The item is borrowed until the next call. */
  at(position: number): Item | undefined;
  /** Makes a borrowed item last. */
  keep?(item: Item): Item;
  /** Given if rows are evicted at a limit. */
  readonly fill?: Fill;
  /** The octets that the source has counted since these rows began to count. Shares are taken of this. */
  sourceOctets?(): bigint;
  /** The rows that have been busiest of late. Without it, the metrics take those with the largest totals. */
  busiest?(column: Column<Item>, count: number, now: number): Work<Item[]>;
}

/** How full a table is that the network can grow. */
export interface Fill {
  readonly size: number;
  readonly limit: number;
  readonly evictions: number | bigint;
}

export interface TableFill {
  /** The value of the label `table` in the metrics. */
  readonly table: string;
  readonly source?: DataSource;
  /** Of the control row. */
  readonly index?: number;
  readonly fill: Fill;
}

export interface Series<Item> {
  readonly name: string;
  readonly help: string;
  readonly labels?: Labels;
  read(item: Item): Amount;
}

/** Series for the busiest rows. Their labels come from the wire, so their number has a cap. */
export interface RowMetrics<Item, Key> {
  /** The value of the label `table` in rmon_omitted_rows. */
  readonly table: string;
  /** Which option is the cap: --metrics-top or --metrics-limit. */
  readonly cap: "top" | "limit";
  readonly rankedBy: Key;
  labels(item: Item): Labels;
  readonly series: readonly Series<Item>[];
  /** Gives each of the rows a series of value 1, which adds the labels of the host in the column `of`. */
  readonly info?: { readonly name: string; readonly help: string; readonly of: Key };
}

/** A ranking in `report`. */
export interface RowReport<Key extends string> {
  /** Its field in `report --json`. */
  readonly field: string;
  readonly title: string;
  /** A column of octets. The text gives each row's share of the source's octets after it. */
  readonly rankedBy: Key;
  /** The columns of the text, with their headings. */
  readonly headings: Readonly<Partial<Record<Key, string>>>;
}

/** A table on the web page. */
export interface RowPage<Key> {
  /** Gives it an entry of its own in the menu. The icon is an SVG path on a grid of 24. */
  readonly menu?: { readonly title: string; readonly icon: string };
  readonly columns: readonly Key[];
  /** Adds each row's share of the source's octets. */
  readonly hasShares?: boolean;
  /** Leaves rows out, as the API's parameter of this name does. */
  readonly where?: string;
  readonly searchHint: string;
  readonly empty: readonly [title: string, advice: string];
}

export interface Listable<Item, C extends Columns<Item> = Columns<Item>> {
  /** The last part of its route in the API. */
  readonly name: string;
  readonly title: string;
  readonly columns: C;
  /** The key of a column, after a minus for descending. */
  readonly defaultSort: string;
}

/** Rows that each source has of its own. */
export interface Dataset<Item = unknown, C extends Columns<Item> = Columns<Item>> extends Listable<Item, C> {
  /** The sources that have it. */
  readonly medium: Medium | "any";
  /** The name that `--collect` takes for it, if it needs a control row. */
  readonly collect?: string;
  /** Undefined if the source has no control row for it. */
  rows(source: DataSource): Rows<Item> | undefined;
  /** The tables behind it, of all sources and all control rows. */
  limits?(): TableFill[];
  readonly metrics?: RowMetrics<Item, keyof C & string>;
  readonly report?: RowReport<keyof C & string>;
  readonly page?: RowPage<keyof C & string>;
}

/** Rows that belong to the probe as a whole. */
export interface ProbeDataset<Item = unknown, C extends Columns<Item> = Columns<Item>> extends Listable<Item, C> {
  /** Only the rows that a reader with this view may see. */
  rows(view: View): Rows<Item>;
}

/** The type of a dataset's rows in the outputs. */
export type RowOf<D extends { readonly columns: object }> = Fields<D["columns"]>;

export function rowsIn<Item>(items: readonly Item[]): Rows<Item> {
  return { extent: items.length, at: (position) => items[position] };
}

export function hasDataset(source: DataSource, { medium }: Pick<Dataset, "medium">): boolean {
  return medium === "any" || medium === source.medium;
}
