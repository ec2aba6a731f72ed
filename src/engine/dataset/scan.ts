// Searches and sorts a dataset of any length in one pass, and keeps only the rows that are asked for.
import type { Work } from "../../clock/slices.ts";
import { mapValues } from "../../map-values.ts";
import { scanTopK } from "../../memory/top-k.ts";
import { type Column, type Columns, type Fields, fieldsOf, type Order, type Test } from "./column.ts";
import { conditionOf } from "./condition.ts";
import type { Listable, Rows } from "./dataset.ts";
import { type HostLabels, NO_LABELS } from "./host-labels.ts";
import { Problem } from "./problem.ts";

export interface Selector {
  /** The key of a column, after a minus for descending. */
  readonly sort?: string;
  readonly search?: string;
  /** Only the rows that have this address. */
  readonly host?: string;
  /** Only the rows that have no address but these. */
  readonly among?: readonly string[];
  /** Only the rows that meet all of these conditions: see `conditionOf`. */
  readonly where?: readonly string[];
  readonly count: number;
}

export interface Selection<Shown> {
  readonly total: number;
  readonly matching: number;
  readonly evicted: number | bigint | null;
  readonly sourceOctets: bigint | null;
  readonly rows: readonly Shown[];
}

/** A pass over a dataset that has not begun. */
export interface Scan<Shown> {
  readonly extent: number;
  readonly work: Work<Selection<Shown>>;
}

const ADDRESS_EXAMPLES = {
  mac: "MAC addresses for this list, such as 00:00:5e:00:53:01",
  ip: "IP addresses for this list, such as 192.0.2.1 or 2001:db8::1",
};

function orderOf<Item>(columns: Columns<Item>, sort: string): Order<Item> {
  const key = sort.replace(/^-/, "");
  const order = Object.hasOwn(columns, key) ? columns[key].order : undefined;
  if (!order) {
    const keys = Object.keys(columns).filter((each) => columns[each].order);
    throw new Problem(400, `sort: choose from ${keys.join(", ")}, after a minus for descending`);
  }
  return key === sort ? order : (a, b) => order(b, a);
}

/** A test for each column that holds addresses of the given type. */
function addressTests<Item>(columns: readonly Column<Item>[], addresses: readonly string[]): Test<Item>[] {
  const first = columns.find((column) => column.isOneOf);
  if (!first) throw new Problem(400, "this list takes neither host nor among (use search)");
  const tests = columns.flatMap((column) => column.isOneOf?.(addresses) ?? []);
  if (tests.length === 0) throw new Problem(400, `give ${ADDRESS_EXAMPLES[first.type === "mac" ? "mac" : "ip"]}`);
  return tests;
}

function anyOf<Item>(tests: readonly Test<Item>[]): Test<Item> {
  return (item) => tests.some((test) => test(item));
}

function testsOf<Item>(columns: readonly Column<Item>[], { host, among }: Selector): Test<Item>[] {
  return [
    ...(host === undefined ? [] : [anyOf(addressTests(columns, [host]))]),
    ...(among ? addressTests(columns, among) : []),
  ];
}

function* searchOf<Item>(columns: readonly Column<Item>[], text: string): Work<Test<Item>> {
  const tests: Test<Item>[] = [];
  for (const column of columns) {
    const test = column.searchInSlices ? yield* column.searchInSlices(text) : column.search?.(text);
    if (test) tests.push(test);
  }
  return anyOf(tests);
}

/** The columns as they read for the source that has these labels. */
export function labelled<Item, C extends Columns<Item>>(columns: C, labels: HostLabels): C;
export function labelled<Item>(columns: Columns<Item>, labels: HostLabels): Columns<Item> {
  return mapValues(columns, (column) => column.labelledBy?.(labels) ?? column);
}

/** The first `count` of the items that pass all tests. Items that rank the same stay in the order of the rows. */
export function* firstItems<Item>(
  rows: Rows<Item>,
  order: Order<Item>,
  count: number,
  tests: readonly Test<Item>[] = [],
): Work<{ total: number; matching: number; items: Item[] }> {
  let [total, matching] = [0, 0];
  const items = yield* scanTopK(rows.extent, count, order, (position, cutoff) => {
    const item = rows.at(position);
    if (item === undefined) return undefined;
    total++;
    if (!tests.every((test) => test(item))) return undefined;
    matching++;
    const isWanted = count > 0 && (cutoff === undefined || order(item, cutoff) < 0);
    return isWanted ? (rows.keep?.(item) ?? item) : undefined;
  });
  return { total, matching, items };
}

/** `labels` are those of the rows' source. Throws a Problem for a selector that does not fit the dataset. */
export function scanOf<Item, C extends Columns<Item>>(
  dataset: Pick<Listable<Item, C>, "columns" | "defaultSort">,
  rows: Rows<Item>,
  selector: Selector,
  labels: HostLabels = NO_LABELS,
): Scan<Fields<C>> {
  const columns = labelled<Item, C>(dataset.columns, labels);
  const tests = testsOf(Object.values(columns), selector);
  tests.push(...(selector.where ?? []).map((text) => conditionOf(columns, text)));
  const order = orderOf(columns, selector.sort ?? dataset.defaultSort);
  function* work(): Work<Selection<Fields<C>>> {
    if (selector.search) tests.push(yield* searchOf(Object.values(columns), selector.search));
    const { total, matching, items } = yield* firstItems(rows, order, selector.count, tests);
    const shown: Fields<C>[] = [];
    for (const item of items) {
      shown.push(fieldsOf(columns, item));
      yield;
    }
    const evicted = rows.fill?.evictions ?? null;
    return { total, matching, evicted, sourceOctets: rows.sourceOctets?.() ?? null, rows: shown };
  }
  return { extent: rows.extent, work: work() };
}
