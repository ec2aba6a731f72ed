// What RMON2 and our own MIB add to several control tables of RMON.

import { PROBE_OBJECTS } from "../../engine/feature/private-mib.ts";
import { type Columns, readOnly, type Table, table } from "../../snmp/smi/declaration.ts";
import { counter64, integer32 } from "../../snmp/smi/syntax.ts";
import type { Collection } from "./collection.ts";
import { createTime, droppedFrames, noneDropped, RMON } from "./rmon2-conventions.ts";

/** `at` is its OID under rmon. */
export function rmon2Addition<C extends Columns>(augments: Table, at: string, columns: C): Table<C> {
  const description = `What RMON2 adds to ${augments.name}Table.`;
  return table(`${augments.name}2`, `${RMON}.${at}`, { description, prefix: augments.prefix, augments, columns });
}

export const ADDED_COLUMNS = { droppedFrames: droppedFrames(1), createTime: createTime(2) };

export const addedGetters = {
  droppedFrames: noneDropped,
  createTime: (row: { activatedAt?: number }): number => row.activatedAt ?? 0,
};

/** `id` is its number under rmonProbeObjects. */
export function limitTable(name: string, id: number, augments: Table) {
  return table(name, `${PROBE_OBJECTS}.${id}`, {
    description: `The limit of each valid row of ${augments.name}Table.`,
    augments,
    columns: {
      rowLimit: readOnly(1, integer32, "How many rows the table can hold."),
      evictions: readOnly(2, counter64, "Rows that were evicted for a new one at the limit."),
    },
  });
}

export const limitGetters = {
  rowLimit: ({ table }: Collection): number => table.limit,
  evictions: ({ table }: Collection): bigint => table.evictions,
};
