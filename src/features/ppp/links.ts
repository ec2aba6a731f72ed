import type { DataSource } from "../../engine/data-source.ts";
import type { Indexed, RowSource } from "../../snmp/tree/row-sources.ts";
import type { Oid } from "../../snmp/wire/oid.ts";
import type { Sublayers } from "../interfaces/sublayers.ts";
import { Link } from "./link.ts";

export const FIRST_LINK = 10_000;
export const LAST_LINK = 2 ** 31 - 1;
export const MAX_LINKS = 65_536;

function lineKey(source: number, place: number, client: number): string {
  return [source, place, client].join();
}

/** All links, by ifIndex and by line. */
export class Links implements RowSource<Link>, Sublayers {
  evictions = 0;
  /** Occasions on which a new link found no room. */
  refusals = 0;
  /** When a link last came or went, in milliseconds on the data clock. */
  changedAt = 0;
  /** The numbers of declared lines, including those whose source is absent. */
  readonly reserved = new Set<number>();
  readonly onRemoved: ((link: Link) => void)[] = [];
  /** Called after anything but a link's counts may have changed. */
  readonly onChanged: ((link: Link, time: number) => void)[] = [];
  private readonly sorted: Link[] = [];
  private readonly byLine = new Map<string, Link>();
  /** The links that may be evicted, longest down first. */
  private readonly evictable = new Set<Link>();
  private readonly counts = new Map<DataSource, number>();
  private nextIndex = FIRST_LINK;

  readonly limit: number;

  constructor(maxRows: number) {
    this.limit = Math.min(maxRows, MAX_LINKS);
  }

  get size(): number {
    return this.sorted.length;
  }

  /** In the order of their ifIndex. Borrowed. */
  values(): readonly Link[] {
    return this.sorted;
  }

  onChange(listener: (link: Link, time: number) => void): void {
    this.onChanged.push(listener);
  }

  countOn(source: DataSource): number {
    return this.counts.get(source) ?? 0;
  }

  at(ifIndex: number): Link | undefined {
    const link = this.sorted[this.countUpTo(ifIndex) - 1];
    return link?.ifIndex === ifIndex ? link : undefined;
  }

  get(index: Oid): Link | undefined {
    return index.length === 1 ? this.at(index[0]) : undefined;
  }

  next(index: Oid): Indexed<Link> | undefined {
    const row = this.sorted.at(this.countUpTo(index.at(0) ?? 0));
    return row && { index: [row.ifIndex], row };
  }

  find(source: DataSource, place: number, client: number): Link | undefined {
    return this.byLine.get(lineKey(source.ifIndex, place, client));
  }

  /**
   * For a link that is seen in traffic. At the limit it evicts the undeclared link that has been down longest, if there
   * is one.
   */
  findOrAdd(source: DataSource, place: number, client: number, time: number): Link | undefined {
    const known = this.find(source, place, client);
    if (known) return known;
    if (this.size >= this.limit) {
      const [oldest] = this.evictable;
      if (!oldest) {
        this.refusals++;
        return undefined;
      }
      this.evictions++;
      this.remove(oldest, time);
    }
    while (this.reserved.has(this.nextIndex) || this.at(this.nextIndex)) this.advance();
    const link = this.add(new Link(this.nextIndex, source, place, client), time);
    this.advance();
    return link;
  }

  add(link: Link, time: number): Link {
    this.sorted.splice(this.countUpTo(link.ifIndex), 0, link);
    this.byLine.set(keyOf(link), link);
    this.counts.set(link.source, this.countOn(link.source) + 1);
    this.changedAt = time;
    this.review(link);
    return link;
  }

  remove(link: Link, time: number): void {
    this.sorted.splice(this.countUpTo(link.ifIndex) - 1, 1);
    this.byLine.delete(keyOf(link));
    this.evictable.delete(link);
    this.counts.set(link.source, this.countOn(link.source) - 1);
    this.changedAt = time;
    for (const listener of this.onRemoved) listener(link);
  }

  /** Changes the client address of a link whose two ends had been mixed up. */
  rename(link: Link, client: number): void {
    this.byLine.delete(keyOf(link));
    link.client = client;
    this.byLine.set(keyOf(link), link);
  }

  /** Call after a link has gone up or down, or has been declared. */
  review(link: Link): void {
    if (link.isUp || link.isDeclared) this.evictable.delete(link);
    else this.evictable.add(link);
  }

  private advance(): void {
    this.nextIndex = this.nextIndex === LAST_LINK ? FIRST_LINK : this.nextIndex + 1;
  }

  private countUpTo(ifIndex: number): number {
    let low = 0;
    for (let high = this.sorted.length; low < high; ) {
      const middle = (low + high) >>> 1;
      if (this.sorted[middle].ifIndex <= ifIndex) low = middle + 1;
      else high = middle;
    }
    return low;
  }
}

function keyOf({ source, place, client }: Link): string {
  return lineKey(source.ifIndex, place, client);
}
