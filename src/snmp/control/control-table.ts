// Declares a control table: one whose rows managers create and remove, and that do something while they are active.
import {
  type Column,
  type Columns,
  type ForeignColumn,
  type KeysWith,
  type ObjectGroup,
  objectName,
  readCreate,
  type Table,
  table,
  type ValueOf,
} from "../smi/declaration.ts";
import type { RowLifecycle } from "./row-lifecycle.ts";

export interface ControlTable<C extends Columns = Columns, Part extends string | ForeignColumn = string | ForeignColumn>
  extends Table {
  /** The columns without the status column. */
  readonly own: C;
  readonly index: readonly Part[];
  readonly lifecycle: RowLifecycle;
  /** The keys of the columns that managers set, by their objects' names. */
  readonly settings: ReadonlyMap<string, string>;
  readonly defaults: Readonly<Record<string, unknown>>;
}

/** The key of the status column. */
export const STATUS = "status";

interface ControlTableText<C extends Columns, Part> {
  readonly description: string;
  readonly prefix?: string;
  readonly index: readonly Part[];
  readonly implied?: boolean;
  readonly status: { readonly id: number; readonly lifecycle: RowLifecycle; readonly name?: string };
  readonly columns: C;
}

export function controlTable<C extends Columns, const Part extends (keyof C & string) | ForeignColumn>(
  name: string,
  tableOid: string,
  { status, columns, ...text }: ControlTableText<C, Part>,
): ControlTable<C, Part> {
  const { id, lifecycle, name: statusName } = status;
  const statusColumn: Column = readCreate(id, lifecycle.syntax, "Creates, starts, stops and removes this row.", {
    name: statusName,
  });
  const all: Columns = { ...columns, [STATUS]: statusColumn };
  const declared = table(name, tableOid, { ...text, columns: all });
  const keys = Object.keys(columns).filter((key) => columns[key].access === "read-create");
  const settings = new Map(keys.map((key) => [objectName(declared, key), key]));
  const defaults = Object.fromEntries(keys.map((key) => [key, columns[key].default]));
  return { ...declared, own: columns, index: text.index, lifecycle, settings, defaults };
}

/** The keys of the columns that managers set. */
export type SettingKey<T extends ControlTable> = KeysWith<T["own"], "read-create">;

/** What defines a row: its index columns and its settings. */
export type RowValues<T extends ControlTable> = {
  readonly [K in SettingKey<T> | Extract<T["index"][number], string>]: ValueOf<T["own"][K]>;
};

export function settingKeys(declaration: ControlTable): string[] {
  return [...declaration.settings.values()];
}

export function missingSettings(declaration: ControlTable, values: Readonly<Record<string, unknown>>): string[] {
  return settingKeys(declaration).filter((key) => values[key] === undefined);
}

/** Values only ever enter a row through their column's syntax, so one that is there has its column's type. */
export function isComplete<T extends ControlTable>(
  declaration: T,
  values: Readonly<Record<string, unknown>>,
): values is RowValues<T> {
  return missingSettings(declaration, values).length === 0;
}

export function isControlTable(group: ObjectGroup): group is ControlTable {
  return "lifecycle" in group;
}
