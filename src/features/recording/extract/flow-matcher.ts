import { ABSENT, IpProtocol } from "../../../codec/layers.ts";
import { ADDRESS_WORDS } from "../../../codec/naming/binding.ts";
import { Prefix } from "../store/prefix.ts";
import type { StoredFrame } from "../store/stored-frame.ts";
import type { FlowQuery } from "./query.ts";

/** As long as the flow table remembers a first fragment. */
const FRAGMENT_LIFE_US = 60e6;
const MAX_DATAGRAMS = 65_536;

enum Direction {
  Neither = -1,
  Forth,
  Back,
}

/** Tells the frames of one flow, by the rules of the flow table. */
export class FlowMatcher {
  readonly addresses: readonly Prefix[];
  private readonly isPortless: boolean;
  /** The first fragments between the two addresses, by direction, protocol and ID, oldest first. */
  private readonly datagrams = new Map<number, { readonly isOfFlow: boolean; readonly time: number }>();

  constructor(private readonly flow: FlowQuery) {
    this.addresses = flow.ends.map(({ address }) => new Prefix(address));
    this.isPortless = flow.ends.every(({ port }) => port === 0);
  }

  /** Any fragment between the two addresses passes, since only the frames before it can tell. */
  mayMatch(stored: StoredFrame): boolean {
    return stored.layers.isFragment ? this.directionOf(stored) !== Direction.Neither : this.hasKey(stored);
  }

  /** It must get all frames that may match, in time order. A later fragment belongs to the flow of its first. */
  matches(stored: StoredFrame, time: number): boolean {
    const { datagrams } = this;
    const { isFragment, transport, fragmentId, protocol, ipVersion } = stored.layers;
    if (!isFragment) return true;
    // In IPv6, only the first fragment is sure to show the protocol.
    const key = (fragmentId * 256 + (ipVersion === 4 ? protocol : IpProtocol.Fragment)) * 2 + this.directionOf(stored);
    if (transport === ABSENT) {
      const first = datagrams.get(key);
      return first && time - first.time <= FRAGMENT_LIFE_US ? first.isOfFlow : this.isPortless && this.hasKey(stored);
    }
    const isOfFlow = this.hasKey(stored);
    datagrams.delete(key);
    if (datagrams.size === MAX_DATAGRAMS) {
      for (const oldest of [...datagrams.keys()].slice(0, MAX_DATAGRAMS / 2)) datagrams.delete(oldest);
    }
    datagrams.set(key, { isOfFlow, time });
    return isOfFlow;
  }

  private hasKey(stored: StoredFrame): boolean {
    const { protocol, sourcePort, destinationPort } = stored.layers;
    if (protocol !== this.flow.protocol) return false;
    const [from, to] = [Math.max(sourcePort, 0), Math.max(destinationPort, 0)];
    const [one, other] = this.flow.ends;
    return (
      (from === one.port && to === other.port && this.goes(stored, Direction.Forth)) ||
      (from === other.port && to === one.port && this.goes(stored, Direction.Back))
    );
  }

  private directionOf(stored: StoredFrame): Direction {
    if (this.goes(stored, Direction.Forth)) return Direction.Forth;
    return this.goes(stored, Direction.Back) ? Direction.Back : Direction.Neither;
  }

  private goes({ layers, addresses }: StoredFrame, direction: Direction): boolean {
    const source = this.addresses[direction];
    const destination = this.addresses[1 - direction];
    return (
      layers.ipVersion === source.ipVersion && source.holds(addresses, 0) && destination.holds(addresses, ADDRESS_WORDS)
    );
  }
}
