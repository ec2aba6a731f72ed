// The rows of the interface tables: the sources, and after them the sublayers on them.

import type { DataSource } from "../../engine/data-source.ts";
import { mapRows, RowMap, type RowSource, rowsUnder } from "../../snmp/tree/row-sources.ts";
import type { Sublayer, Sublayers } from "./sublayers.ts";

export type Interface = DataSource | Sublayer;

export function isSublayer(row: Interface): row is Sublayer {
  return "source" in row;
}

/** Every source has a lower ifIndex than any sublayer. */
export function interfaceRows(sources: RowMap<DataSource>, sublayers: Sublayers): RowSource<Interface> {
  return {
    get: (index) => sources.get(index) ?? sublayers.get(index),
    next: (index) => sources.next(index) ?? sublayers.next(index),
  };
}

/** Combines a getter for sources and a getter for sublayers into one. */
export function either<T>(
  ofSource: (source: DataSource) => T,
  ofSublayer: (sublayer: Sublayer) => T,
): (row: Interface) => T {
  return (row) => (isSublayer(row) ? ofSublayer(row) : ofSource(row));
}

/**
 * The rows of ifStackTable, by higher layer and then lower. Index 0 stands above each top layer, and below each source.
 */
export function stackRows(interfaces: RowSource<Interface>, sublayers: Sublayers): RowSource<Interface> {
  const topmost = mapRows(interfaces, (row) => (isSublayer(row) || sublayers.countOn(row) === 0 ? row : undefined));
  const lower = mapRows(interfaces, (row): RowSource<Interface> => {
    const only = new RowMap<Interface>();
    only.set([isSublayer(row) ? row.source.ifIndex : 0], row);
    return only;
  });
  const higher: RowSource<RowSource<Interface>> = {
    get: (index, query) => (index.length === 1 && index[0] === 0 ? topmost : lower.get(index, query)),
    next: (index, query) => (index.length === 0 ? { index: [0], row: topmost } : lower.next(index, query)),
  };
  return rowsUnder(higher, (rows) => rows);
}
