/** Keeps the first few of many items by some order, in room for twice as many. Equals stay in the order of adding. */
export class TopK<Item> {
  /** Once there is one, only an item that comes before it is worth adding. */
  cutoff: Item | undefined;
  private items: Item[] = [];

  constructor(
    private readonly count: number,
    private readonly order: (a: Item, b: Item) => number,
  ) {}

  add(item: Item): void {
    if (this.items.push(item) < 2 * this.count) return;
    this.items = this.first();
    this.cutoff = this.items.at(-1);
  }

  /** In order. */
  first(): Item[] {
    return this.items.sort(this.order).slice(0, this.count);
  }
}
