/** Something that has frames to give, none of them before this time. */
export interface Timed {
  /** In microseconds since 1970. */
  readonly time: number;
  readonly nanoseconds: number;
  /** Decides between frames of the same time. */
  readonly order: number;
}

export function isBefore(a: Timed, b: Timed): boolean {
  return (a.time - b.time || a.nanoseconds - b.nanoseconds || a.order - b.order) < 0;
}

/** A binary heap, with the earliest on top. */
export class CursorHeap<Item extends Timed> {
  private readonly items: Item[] = [];

  get top(): Item | undefined {
    return this.items[0];
  }

  push(item: Item): void {
    const { items } = this;
    let at = items.length;
    for (; at > 0 && isBefore(item, items[(at - 1) >> 1]); at = (at - 1) >> 1) items[at] = items[(at - 1) >> 1];
    items[at] = item;
  }

  pop(): Item | undefined {
    const { items, top } = this;
    const last = items.pop();
    if (!last || items.length === 0) return top;
    let at = 0;
    for (let child = 1; child < items.length; child = 2 * at + 1) {
      if (child + 1 < items.length && isBefore(items[child + 1], items[child])) child++;
      if (!isBefore(items[child], last)) break;
      items[at] = items[child];
      at = child;
    }
    items[at] = last;
    return top;
  }
}
