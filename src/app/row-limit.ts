// Makes the rows that a probe starts with fit its memory budget.

import { type FeatureContext, LEAST_ROWS } from "../engine/feature/context.ts";
import { Failure } from "../failure.ts";
import { inMebibytes, MIB, totalNeed } from "../snmp/control/memory-budget.ts";
import { needsOf } from "../snmp/control/restore.ts";
import type { Setting } from "../snmp/tree/saved.ts";
import { memoryAdvice } from "./config/memory-limit.ts";

/** The rest is for the rows that managers make. */
const STARTING_PART = 3 / 4;

/**
 * Halves the row limit of all tables until the default and configured rows fit. Saved rows are ignored, so that the
 * limit is the same at each start. Throws a Failure if no limit will do.
 */
export function fitRowLimit(context: FeatureContext, rows: ReadonlyMap<string, Setting>): void {
  const { limit } = context.memory;
  const need = (): number => context.memory.standing + totalNeed(needsOf(context.controlTables, rows));
  const enough = (): string => memoryAdvice(Math.ceil(need() / STARTING_PART / MIB));
  if (need() <= STARTING_PART * limit) return;
  const wanted = context.maxRows;
  const fix = `give ${enough()}, fewer tables with --collect, or a lower --max-rows`;
  while (need() > STARTING_PART * limit && context.maxRows > LEAST_ROWS) {
    context.maxRows = Math.max(Math.floor(context.maxRows / 2), LEAST_ROWS);
    context.rowLimitDivisor = wanted / context.maxRows;
  }
  const budget = `the memory budget of ${inMebibytes(limit)}`;
  if (need() > limit) throw new Failure(`the starting rows do not fit ${budget} (give at least ${enough()})`);
  if (context.maxRows < wanted) {
    const small = `those of names and servers as little as 1/${Math.round(wanted / context.maxRows)} of their usual rows`;
    context.warn(`each table holds ${context.maxRows} rows, not ${wanted}, and ${small}, to fit ${budget} (${fix})`);
  }
}
