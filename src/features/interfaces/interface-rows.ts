// The rows of the interface tables: the sources, and after them the PPP links on them.

import type { DataSource } from "../../engine/data-source.ts";
import { mapRows, RowMap, type RowSource, rowsUnder } from "../../snmp/tree/row-sources.ts";
import { Link } from "../ppp/link.ts";
import type { Links } from "../ppp/links.ts";

export type Interface = DataSource | Link;

/** Every source has a lower ifIndex than any link. */
export function interfaceRows(sources: RowMap<DataSource>, links: Links): RowSource<Interface> {
  return {
    get: (index) => sources.get(index) ?? links.get(index),
    next: (index) => sources.next(index) ?? links.next(index),
  };
}

/** One getter from one for each kind of interface. */
export function either<T>(ofSource: (source: DataSource) => T, ofLink: (link: Link) => T): (row: Interface) => T {
  return (row) => (row instanceof Link ? ofLink(row) : ofSource(row));
}

/** By the higher layer and the lower. 0 stands above what is at the top, and below each source. */
export function stackRows(interfaces: RowSource<Interface>, links: Links): RowSource<Interface> {
  const topmost = mapRows(interfaces, (row) => (row instanceof Link || links.countOn(row) === 0 ? row : undefined));
  const lower = mapRows(interfaces, (row): RowSource<Interface> => {
    const only = new RowMap<Interface>();
    only.set([row instanceof Link ? row.source.ifIndex : 0], row);
    return only;
  });
  const higher: RowSource<RowSource<Interface>> = {
    get: (index, query) => (index.length === 1 && index[0] === 0 ? topmost : lower.get(index, query)),
    next: (index, query) => (index.length === 0 ? { index: [0], row: topmost } : lower.next(index, query)),
  };
  return rowsUnder(higher, (rows) => rows);
}
