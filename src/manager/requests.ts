import { encodeVarbinds } from "../snmp/wire/pdu.ts";
import type { Varbind } from "../snmp/wire/value.ts";
import type { Session } from "./session.ts";

/** What UDP over IPv6 carries without fragments. */
export const UNFRAGMENTED_SIZE = 1452;

/** Splits items into groups whose varbinds fit one Ethernet frame. An item that is too large has a group to itself. */
export function inRequests<Item>(
  session: Session,
  items: readonly Item[],
  varbindsOf: (item: Item) => Varbind[],
): Item[][] {
  const groups: Item[][] = [];
  let left = 0;
  for (const item of items) {
    const size = encodeVarbinds(varbindsOf(item)).length;
    if (size > left) {
      groups.push([]);
      left = UNFRAGMENTED_SIZE - session.envelope;
    }
    groups[groups.length - 1].push(item);
    left -= size;
  }
  return groups;
}
