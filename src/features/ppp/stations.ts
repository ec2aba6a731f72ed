import type { DataSource } from "../../engine/data-source.ts";
import { Evidence, type Link } from "./link.ts";
import type { Links } from "./links.ts";

const MAX_CONCENTRATORS = 1024;

/**
 * Works out which Ethernet addresses are subscribers and which are concentrators, and corrects a link whose ends were
 * guessed wrongly.
 */
export class Stations {
  /** Oldest first. */
  private readonly concentrators = new Set<number>();
  /** The links that were first seen in mid-stream, by each of their two addresses, until it is known which is which. */
  private readonly guesses = new Map<number, Set<Link>>();

  constructor(
    private readonly source: DataSource,
    private readonly links: Links,
  ) {
    links.onRemoved.push((link) => this.settle(link));
  }

  /** The link of a session frame. A new link is created only if `mayAdd` is true. */
  linkBetween(place: number, sender: number, receiver: number, mayAdd: boolean, time: number): Link | undefined {
    // Only a concentrator has sessions with two others.
    for (const [one, other] of [
      [sender, receiver],
      [receiver, sender],
    ]) {
      const [guess] = this.guesses.get(one) ?? [];
      if (mayAdd && guess && guess.client !== other && guess.concentrator !== other) this.isConcentrator(one);
    }
    const { links, source } = this;
    // A concentrator may be a client on a link of its own, which must not be mistaken for its subscribers' links.
    const linkOfClient = (client: number, other: number): Link | undefined => {
      const link = links.find(source, place, client);
      return !this.concentrators.has(client) || link?.concentrator === other ? link : undefined;
    };
    const known = linkOfClient(sender, receiver) ?? linkOfClient(receiver, sender);
    if (known && mayAdd) known.concentrator ||= known.client === sender ? receiver : sender;
    if (known || !mayAdd) return known;

    const isFromClient = !this.concentrators.has(sender);
    const client = isFromClient ? sender : receiver;
    const link = links.findOrAdd(source, place, client, time);
    if (!link) return undefined;
    link.concentrator = isFromClient ? receiver : sender;
    if (this.concentrators.has(link.concentrator)) link.evidence = Evidence.Discovery;
    else for (const end of [sender, receiver]) this.guesses.set(end, (this.guesses.get(end) ?? new Set()).add(link));
    return link;
  }

  /** The link of a discovery packet, which says who the client is. */
  linkOf(place: number, client: number, concentrator: number | undefined, time: number): Link | undefined {
    const [guess] = this.guesses.get(client) ?? [];
    if (guess) this.isConcentrator(guess.client === client ? guess.concentrator : guess.client);
    if (concentrator !== undefined) this.isConcentrator(concentrator);
    const link = this.links.findOrAdd(this.source, place, client, time);
    if (link) link.evidence = Evidence.Discovery;
    return link;
  }

  /** The side of the link's `ends` that an address has. */
  sideIn(link: Link, address: number): number {
    return address === link.client ? 1 - link.localSide : link.localSide;
  }

  /** Call when a link's packets have changed its `localSide`. */
  turned(link: Link): void {
    const { client, concentrator } = link;
    if (link.isDeclared || this.links.find(link.source, link.place, concentrator)) {
      link.localSide = 1 - link.localSide;
      return;
    }
    link.concentrator = client;
    this.links.rename(link, concentrator);
  }

  private isConcentrator(address: number): void {
    const [oldest] = this.concentrators.add(address);
    if (this.concentrators.size > MAX_CONCENTRATORS) this.concentrators.delete(oldest);
    for (const guess of this.guesses.get(address) ?? []) {
      this.settle(guess);
      guess.evidence = Evidence.Discovery;
      if (guess.client !== address) continue;
      guess.localSide = 1 - guess.localSide;
      this.turned(guess);
    }
  }

  private settle(link: Link): void {
    for (const address of [link.client, link.concentrator]) {
      const guesses = this.guesses.get(address);
      if (guesses?.delete(link) && guesses.size === 0) this.guesses.delete(address);
    }
  }
}
