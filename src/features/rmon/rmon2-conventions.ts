// What the tables of RMON2 and SMON have in common.

import { dataSource } from "../../engine/feature/source-column.ts";
import type { RowLifecycle } from "../../snmp/control/row-lifecycle.ts";
import { rowStatus } from "../../snmp/control/row-status.ts";
import { fixedWhileActive, notAccessible, readOnly } from "../../snmp/smi/declaration.ts";
import { convention, counter32, INTEGER32_MAX, integer, octetString, sized, timeTicks } from "../../snmp/smi/syntax.ts";
import { controlIndex, FRAMES } from "./conventions.ts";

export const MODULE = "RMON2-MIB";
export const RMON = "1.3.6.1.2.1.16";

const lastCreateTime = convention(MODULE, "LastCreateTime", timeTicks, "What sysUpTime was when a row began.");
const timeFilter = convention(
  MODULE,
  "TimeFilter",
  timeTicks,
  "As part of an index, it selects the rows that have changed at or after this sysUpTime. A walk makes one pass.",
);

export const localIndex = integer(1, INTEGER32_MAX);
export const networkAddress = sized(octetString, 1, 255);
export const maxEntries = integer(-1, INTEGER32_MAX);

export const rowNumber = notAccessible(1, controlIndex, "The number of this row.");
export const source = fixedWhileActive(2, dataSource, "The source to count, as ifIndex.n.");
export const timeMark = notAccessible(1, timeFilter, "Rows that have not changed since then are left out.");

export function rowStatusAt(id: number): { id: number; lifecycle: RowLifecycle } {
  return { id, lifecycle: rowStatus };
}

export function createTime(id: number) {
  return readOnly(id, lastCreateTime, "When this row last began to count.");
}

export function droppedFrames(id: number) {
  return readOnly(id, counter32, "Always 0: a frame counts in all tables, or is lost to all as a drop event.", FRAMES);
}

export const noneDropped = (): number => 0;
