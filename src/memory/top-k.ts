import type { Work } from "../clock/slices.ts";

const POSITIONS_PER_STEP = 128;

/**
 * Top-K selection: finds the first `count` items by some order, in one pass and with memory for twice as many. Equal
 * items stay in the order of their positions.
 *
 * `candidateAt` gives the item at a position, or undefined to pass over it. Once it is given a `cutoff`, only an item
 * that comes before that one can be among the first, so the caller need not copy any other.
 */
export function* scanTopK<Item>(
  extent: number,
  count: number,
  order: (a: Item, b: Item) => number,
  candidateAt: (position: number, cutoff: Item | undefined) => Item | undefined,
): Work<Item[]> {
  let items: Item[] = [];
  let cutoff: Item | undefined;
  for (let position = 0; position < extent; position++) {
    if (position % POSITIONS_PER_STEP === POSITIONS_PER_STEP - 1) yield;
    const item = candidateAt(position, cutoff);
    if (item === undefined || items.push(item) < 2 * count) continue;
    items = items.sort(order).slice(0, count);
    cutoff = items.at(-1);
  }
  return items.sort(order).slice(0, count);
}
