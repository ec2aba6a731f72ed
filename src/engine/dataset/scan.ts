// Searches and sorts a list of any length in one pass, keeping only the rows that are asked for.
import type { Work } from "../../clock/slices.ts";
import { TopK } from "../../memory/top-k.ts";
import { Problem } from "./problem.ts";

const ITEMS_PER_STEP = 128;

/** Ascending. */
export type Order<Item> = (a: Item, b: Item) => number;
export type Test<Item> = (item: Item) => boolean;

export interface Items<Item> {
  /** Those that made way for others, if the list has a count of its own. */
  readonly evicted?: bigint;
  /** All that the source has counted since these items began to count. */
  sourceOctets?(): bigint;
  readonly extent: number;
  /** Undefined for a hole. The item is borrowed until the next call. */
  at(place: number): Item | undefined;
  /** Makes a borrowed item last. */
  keep?(item: Item): Item;
}

export interface List<Item, Shown> {
  readonly items: Items<Item>;
  readonly orders: Readonly<Record<string, Order<Item>>>;
  readonly defaultSort: string;
  /** The search is in lower case. */
  searching(search: string): Test<Item>;
  /** For each address that an item has: whether it is one of these. */
  addressed?(addresses: readonly string[]): Test<Item>[];
  show(item: Item): Shown;
}

export interface Selector {
  /** A key of `orders`, after a minus for descending. */
  readonly sort?: string;
  readonly search?: string;
  /** Only the items that have this address. */
  readonly host?: string;
  /** Only the items that have no address but these. */
  readonly among?: readonly string[];
  readonly count: number;
}

export interface Selection<Shown> {
  readonly total: number;
  readonly matching: number;
  readonly evicted: bigint | null;
  readonly sourceOctets: bigint | null;
  readonly rows: readonly Shown[];
}

/** A pass over a list that has not begun. */
export interface Scan<Shown> {
  readonly extent: number;
  readonly work: Work<Selection<Shown>>;
}

export function itemsOf<Item>(items: readonly Item[]): Items<Item> {
  return { extent: items.length, at: (place) => items[place] };
}

export function by<Item>(key: (item: Item) => number | string): Order<Item> {
  return (a, b) => {
    const [first, second] = [key(a), key(b)];
    return first < second ? -1 : Number(first > second);
  };
}

/** Searches some texts of each item. */
export function inTexts<Item>(texts: (item: Item) => readonly (string | number)[]): (search: string) => Test<Item> {
  return (search) => (item) => texts(item).some((text) => String(text).toLowerCase().includes(search));
}

function orderOf<Item>({ orders, defaultSort }: List<Item, unknown>, sort = defaultSort): Order<Item> {
  const key = sort.replace(/^-/, "");
  if (!Object.hasOwn(orders, key)) {
    throw new Problem(400, `sort: choose from ${Object.keys(orders).join(", ")}, after a minus for descending`);
  }
  const order = orders[key];
  return key === sort ? order : (a, b) => order(b, a);
}

function testsOf<Item>(list: List<Item, unknown>, { search, host, among }: Selector): Test<Item>[] {
  const addressed = (addresses: readonly string[]): Test<Item>[] => {
    if (list.addressed) return list.addressed(addresses);
    throw new Problem(400, "this list takes neither host nor among (use search)");
  };
  const ends = host === undefined ? undefined : addressed([host]);
  return [
    ...(ends ? [(item: Item) => ends.some((test) => test(item))] : []),
    ...(among ? addressed(among) : []),
    ...(search ? [list.searching(search)] : []),
  ];
}

function* select<Item, Shown>(
  { items, show }: List<Item, Shown>,
  tests: readonly Test<Item>[],
  order: Order<Item>,
  count: number,
): Work<Selection<Shown>> {
  let [total, matching] = [0, 0];
  const best = new TopK(count, order);
  for (let place = 0; place < items.extent; place++) {
    if (place % ITEMS_PER_STEP === 0) yield;
    const item = items.at(place);
    if (item === undefined) continue;
    total++;
    if (!tests.every((test) => test(item))) continue;
    matching++;
    const { cutoff } = best;
    if (cutoff === undefined || order(item, cutoff) < 0) best.add(items.keep?.(item) ?? item);
  }
  const rows: Shown[] = [];
  for (const item of best.first()) {
    rows.push(show(item));
    yield;
  }
  return { total, matching, evicted: items.evicted ?? null, sourceOctets: items.sourceOctets?.() ?? null, rows };
}

/** Items that rank the same stay in the list's own order. Throws a Problem for a selector that does not fit the list. */
export function scanOf<Item, Shown>(list: List<Item, Shown>, selector: Selector): Scan<Shown> {
  const work = select(list, testsOf(list, selector), orderOf(list, selector.sort), selector.count);
  return { extent: list.items.extent, work };
}
