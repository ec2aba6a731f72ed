import type { ObjectTree } from "../tree/object-tree.ts";
import { fromPlain, type SavedRow, type Setting } from "../tree/saved.ts";
import type { Transaction } from "../tree/transaction.ts";
import { ErrorStatus, Refusal } from "../wire/error-status.ts";
import type { Oid } from "../wire/oid.ts";
import type { Need } from "./memory-budget.ts";

/** Every control table, by its name with "Table". */
export type ControlTables = Map<
  string,
  {
    restore(transaction: Transaction, index: Oid, row: SavedRow | undefined): void;
    needOf(index: Oid, row: SavedRow): Need | undefined;
    isPermanent(index: Oid): boolean;
  }
>;

export function isPermanentRow(controlTables: ControlTables, key: string): boolean {
  const [name, ...arcs] = key.split(".");
  return controlTables.get(name)?.isPermanent(arcs.map(Number)) ?? false;
}

/** The memory that these settings would take, by their keys. One that will be refused takes none. */
export function needsOf(controlTables: ControlTables, settings: ReadonlyMap<string, Setting>): Map<string, Need> {
  const needs = new Map<string, Need>();
  for (const [key, setting] of settings) {
    const [name, ...arcs] = key.split(".");
    try {
      const need = "columns" in setting && controlTables.get(name)?.needOf(arcs.map(Number), setting);
      if (need) needs.set(key, need);
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
    }
  }
  return needs;
}

/** Adds a default, configured or saved setting to a transaction, or the removal of a row. Throws a Refusal. */
export function restoreSetting(
  { tree, controlTables }: { readonly tree: ObjectTree; readonly controlTables: ControlTables },
  transaction: Transaction,
  key: string,
  setting: Setting | undefined,
): void {
  const [name, ...arcs] = key.split(".");
  const index = arcs.map(Number);
  const table = controlTables.get(name);
  if (table && (!setting || "columns" in setting)) {
    table.restore(transaction, index, setting);
    return;
  }
  const object = tree.named(name);
  if (setting && "value" in setting && object?.stage)
    object.stage(transaction, index, fromPlain(object.tag, setting.value), 0);
  else throw new Refusal(ErrorStatus.NotWritable, `there is no ${name} that can be set`);
}
