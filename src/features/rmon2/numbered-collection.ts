import { tableFootprint } from "../../memory/footprint.ts";
import { createTable } from "../../memory/table-layout.ts";
import type { Need } from "../../snmp/control/memory-budget.ts";
import type { TableConfig } from "../rmon/collection.ts";
import { trafficColumns } from "../rmon/collection-rows.ts";
import { NUMBER, NUMBERED_SHAPE, NumberedCounter } from "./numbered-counts.ts";

export function numberedNeed(numbers: number): Need {
  return { octets: tableFootprint(NUMBERED_SHAPE, numbers, [[NUMBER]]) };
}

/** A table for `numberedCounts`, with room for all the numbers that there can be. */
export function numberedTable(numbers: number): TableConfig {
  return { table: createTable(NUMBERED_SHAPE, numbers) };
}

export const NUMBERED_COLUMNS = trafficColumns(NumberedCounter.Frames, NumberedCounter.Octets);
