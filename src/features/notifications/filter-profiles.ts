// Notification filtering (RFC 3413, section 6).

import type { FeatureContext } from "../../engine/feature/context.ts";
import type { RowValues } from "../../snmp/control/control-table.ts";
import { activeUnder, type PassiveRows, passiveRows } from "../../snmp/control/passive-rows.ts";
import type { Notification } from "../../snmp/notify/messages.ts";
import type { Oid } from "../../snmp/wire/oid.ts";
import { notifyFilter } from "./notification-mib.ts";

type Filter = RowValues<typeof notifyFilter>;

function covers({ subtree, mask }: Filter, name: Oid): boolean {
  const isWildcard = (position: number): boolean => ((mask.at(position >> 3) ?? 0xff) & (0x80 >> (position & 7))) === 0;
  return (
    name.length >= subtree.length && subtree.every((arc, position) => arc === name[position] || isWildcard(position))
  );
}

/** Of the filters that cover a name, the longest decides, and of those the last in the table. */
function verdict(filters: readonly Filter[], name: Oid): Filter["type"] | undefined {
  const covering = filters.filter((filter) => covers(filter, name));
  return covering.sort((a, b) => a.subtree.length - b.subtree.length).at(-1)?.type;
}

export function passes(filters: readonly Filter[], { oid, varbinds }: Notification): boolean {
  return (
    verdict(filters, oid) === "included" && varbinds.every((varbind) => verdict(filters, varbind.oid) !== "excluded")
  );
}

export class FilterProfiles {
  private readonly rows: PassiveRows<typeof notifyFilter>;

  constructor(context: FeatureContext) {
    this.rows = passiveRows(notifyFilter, context, { needsWholeView: true, read: {} });
  }

  /** The active filters of a profile, in the order of the table. */
  named(name: Uint8Array): Filter[] {
    return activeUnder(this.rows, [name.length, ...name]);
  }
}
