import { inSlices, type Work } from "../../clock/slices.ts";
import { isIPv4 } from "../../codec/naming/binding.ts";
import { NotYet } from "../../snmp/tree/query.ts";
import type { Indexed, RowSource } from "../../snmp/tree/row-sources.ts";
import { compareOids, type Oid } from "../../snmp/wire/oid.ts";
import { addressKey } from "./address-key.ts";
import { AddressOrder } from "./address-order.ts";
import type { HostName, NameStore } from "./name-store.ts";
import type { NameTable } from "./name-table.ts";

/** Several stores share the tables of the config file. */
const orders = new WeakMap<NameTable, AddressOrder>();

function orderOf(table: NameTable): AddressOrder {
  const order = orders.get(table) ?? new AddressOrder(table);
  orders.set(table, order);
  return order;
}

/** The IP and MAC addresses that have a name, by their length and their octets. */
export class NameRows implements RowSource<HostName> {
  constructor(private readonly store: NameStore) {}

  get([length, ...arcs]: Oid): HostName | undefined {
    if (length !== arcs.length || arcs.some((arc) => arc > 0xff)) return undefined;
    const octets = Buffer.from(arcs);
    if (length === 6) return this.store.describeMac(octets.readUIntBE(0, 6));
    if (length !== 4 && length !== 16) return undefined;
    const key = addressKey(octets);
    return length === 16 && isIPv4(key, 0) ? undefined : this.store.describe(key);
  }

  /** Throws NotYet while the tables are first sorted, or many names have expired. */
  next(index: Oid): Indexed<HostName> | undefined {
    const found = inSlices(this.search(index));
    if (found instanceof Promise) throw new NotYet(found.then(() => {}));
    return found;
  }

  private *search(after: Oid): Work<Indexed<HostName> | undefined> {
    const { configured, ranked, tables } = this.store;
    let first: Indexed<HostName> | undefined;
    for (const table of [configured.byAddress, configured.macTable, ...ranked, tables.holders]) {
      const found = yield* orderOf(table).next(after, (index) => this.get(index));
      if (found && (!first || compareOids(found.index, first.index) < 0)) first = found;
    }
    return first;
  }
}
