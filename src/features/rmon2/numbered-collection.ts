import type { FeatureContext } from "../../engine/context.ts";
import { sourceAt } from "../../engine/source-column.ts";
import { tableFootprint } from "../../memory/footprint.ts";
import { createTable } from "../../memory/table-layout.ts";
import type { Need } from "../../snmp/control/memory-budget.ts";
import { KeyedRows } from "../../snmp/tree/keyed-rows.ts";
import type { CollectorSpec } from "../analysers.ts";
import { DecodedCollection } from "./decoded-collection.ts";
import type { Directory } from "./directory/directory.ts";
import { NUMBER, NUMBERED_SHAPE } from "./numbered-counts.ts";

export function numberedNeed(numbers: number): Need {
  return { octets: tableFootprint(NUMBERED_SHAPE, numbers, [[NUMBER]]) };
}

/** A collection of `numberedCounts`, with room for all the numbers that there can be. */
export class NumberedCollection extends DecodedCollection {
  readonly rows: KeyedRows;

  constructor(
    context: FeatureContext,
    directory: Directory,
    ifIndex: number,
    kind: CollectorSpec["kind"],
    numbers: number,
  ) {
    super(directory, sourceAt(context, ifIndex), {
      kind,
      table: createTable(NUMBERED_SHAPE, numbers),
    });
    this.rows = new KeyedRows(this.table, [NUMBER], context.protocolClock);
  }
}
