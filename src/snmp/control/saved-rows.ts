import { storageType } from "../smi/conventions.ts";
import { fromPlain, type Plain, type SavedRow, settingKey, toPlain } from "../tree/saved.ts";
import { ErrorStatus, Refusal } from "../wire/error-status.ts";
import type { Oid } from "../wire/oid.ts";
import type { ControlTable, RowValues, SettingKey } from "./control-table.ts";
import type { Values } from "./row-edit.ts";

export function rowKey(declaration: ControlTable, index: Oid): string {
  return settingKey(`${declaration.name}Table`, index);
}

export function toSavedRow(declaration: ControlTable, values: Values, active: boolean): SavedRow {
  const columns: Record<string, Plain> = {};
  for (const [name, key] of declaration.settings) {
    if (values[key] === undefined) continue;
    columns[name] = toPlain(declaration.own[key].syntax.encode(values[key]));
  }
  return { active, columns };
}

/** The row's settings by key. Throws a Refusal for one that the table does not have, or does not allow. */
export function fromSavedRow(declaration: ControlTable, { columns }: SavedRow): Values {
  const values: Record<string, unknown> = {};
  for (const [name, plain] of Object.entries(columns)) {
    const key = declaration.settings.get(name);
    if (key === undefined) throw new Refusal(ErrorStatus.NotWritable, `there is no setting ${name}`);
    const { syntax } = declaration.own[key];
    values[key] = syntax.decode(fromPlain(syntax.tag, plain));
  }
  return values;
}

export function isStorageType(declaration: ControlTable, key: string): boolean {
  return declaration.columns[key].syntax === storageType;
}

export function isVolatile(declaration: ControlTable, values: Values): boolean {
  return Object.keys(declaration.own).some((key) => isStorageType(declaration, key) && values[key] === "volatile");
}

/** A row that the probe starts with, and its key. */
export type DefaultRow = readonly [key: string, row: SavedRow];

/** Stands for a default row that its table has created itself; see `ControlRows.preset`. */
export const PRESET: SavedRow = { active: true, columns: {} };

export function defaultRow<T extends ControlTable>(
  declaration: T,
  index: Oid,
  settings: Partial<Pick<RowValues<T>, SettingKey<T>>>,
): DefaultRow {
  return [rowKey(declaration, index), toSavedRow(declaration, settings, true)];
}
