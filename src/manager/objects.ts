// Names the objects of our declarations, and reads their values as leniently as other agents require.
import { system } from "../features/system/system-mib.ts";
import { type ControlTable, type RowValues, STATUS } from "../snmp/control/control-table.ts";
import { type Columns, type ObjectGroup, objectOid } from "../snmp/smi/declaration.ts";
import type { Oid } from "../snmp/wire/oid.ts";
import type { Value, Varbind } from "../snmp/wire/value.ts";

/** The `valid` of an EntryStatus, and the `active` of a RowStatus. */
export const ACTIVE = 1;

/** The OID of a column, or with an index, of one of its instances. */
export function oidOf<C extends Columns>(
  group: (ObjectGroup & { readonly own: C }) | (ObjectGroup<C> & { readonly own?: undefined }),
  key: NoInfer<keyof C & string>,
  ...index: number[]
): Oid {
  return [...objectOid(group, key), ...index];
}

export function statusOid(table: ControlTable, ...index: number[]): Oid {
  return [...objectOid(table, STATUS), ...index];
}

export const UP_TIME = oidOf(system, "upTime", 0);

/** Negative if the agent has restarted in between. It holds across the wrap of TimeTicks. */
export function ticksBetween(earlier: number, later: number): number {
  return (later - earlier) | 0;
}

/** Settings that are undefined are left to the agent. */
export function settingsOf<T extends ControlTable>(table: T, index: number, values: Partial<RowValues<T>>): Varbind[] {
  return Object.entries<unknown>(values)
    .filter(([, value]) => value !== undefined)
    .map(([key, value]) => ({ oid: oidOf(table, key, index), value: table.columns[key].syntax.encode(value) }));
}

export function numberIn(found: Value | undefined): number | undefined {
  return typeof found?.value === "number" ? found.value : undefined;
}

export function bigIntIn(found: Value | undefined): bigint | undefined {
  return typeof found?.value === "number" || typeof found?.value === "bigint" ? BigInt(found.value) : undefined;
}

export function octetsIn(found: Value | undefined): Uint8Array | undefined {
  return found?.value instanceof Uint8Array ? found.value : undefined;
}

/** Some agents count a C string's final zero in. */
export function textIn(found: Value | undefined): string | undefined {
  const octets = octetsIn(found);
  return octets && Buffer.from(octets).toString().replace(/\0$/, "");
}

export function oidIn(found: Value | undefined): Oid | undefined {
  return typeof found?.value === "object" && !(found.value instanceof Uint8Array) ? found.value : undefined;
}
