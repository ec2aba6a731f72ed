/** Moves a map's first entry to its end. */
function rotate<Value>(map: Map<unknown, Value>): [unknown, Value] | undefined {
  for (const [key, value] of map) {
    map.delete(key);
    map.set(key, value);
    return [key, value];
  }
  return undefined;
}

function largest<Value extends { readonly length: number }>(map: Map<unknown, Value>): [unknown, Value] | undefined {
  let found: [unknown, Value] | undefined;
  for (const entry of map) if (!found || entry[1].length > found[1].length) found = entry;
  return found;
}

interface Host<Item> {
  length: number;
  readonly ports: Map<unknown, Item[]>;
}

/**
 * A fair queue: round robin among addresses, and among the ports of an address. When it is full, it drops the oldest
 * item of the busiest port of the busiest address.
 */
export class FairQueue<Item> {
  length = 0;
  private readonly hosts = new Map<unknown, Host<Item>>();

  constructor(private readonly limit: number) {}

  /** Returns whether an item was dropped because the queue was full. */
  add(address: string, port: number, item: Item): boolean {
    const host = this.hosts.get(address) ?? { length: 0, ports: new Map<unknown, Item[]>() };
    const items = host.ports.get(port) ?? [];
    this.hosts.set(address, host);
    host.ports.set(port, items);
    items.push(item);
    host.length++;
    if (++this.length <= this.limit) return false;
    this.remove(largest);
    return true;
  }

  take(): Item | undefined {
    return this.remove(rotate);
  }

  private remove(choose: typeof largest): Item | undefined {
    const [address, host] = choose(this.hosts) ?? [];
    const [port, items] = (host && choose(host.ports)) ?? [];
    if (!host || !items) return undefined;
    this.length--;
    if (items.length === 1) host.ports.delete(port);
    if (--host.length === 0) this.hosts.delete(address);
    return items.shift();
  }
}
