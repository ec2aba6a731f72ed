// The sections `rows` and `values`: any control row and any writable object, by the declarations.

import { z } from "zod";
import { canBeWatched } from "../../features/rmon/alarm/variable.ts";
import { type ControlTable, isControlTable, settingKeys } from "../../snmp/control/control-table.ts";
import { rowKey } from "../../snmp/control/saved-rows.ts";
import { testAndIncr } from "../../snmp/smi/conventions.ts";
import { type Column, objectName } from "../../snmp/smi/declaration.ts";
import { encodeIndex, indexParts } from "../../snmp/smi/index-coding.ts";
import { type Plain, type Setting, settingKey, toPlain } from "../../snmp/tree/saved.ts";
import { Tag, type Value } from "../../snmp/wire/value.ts";
import { list, mapping, parseScalar, reporting, scalar } from "../../text/schema-parts.ts";
import { BadValue } from "../../text/value-types.ts";
import { columnType, SourceReference } from "./column-values.ts";
import { checkIndex, GROUPS, OBJECTS, objectAt, parseObject } from "./object-names.ts";
import { allowingReferences } from "./secrets.ts";

/** A row or a value of the config file. */
export interface Declared {
  readonly key: string;
  readonly sourceNames: readonly string[];
  /** `ifIndexOf` is given the name of a source, and the key that it stands under. */
  resolve(ifIndexOf: (name: string, key: string) => number): Setting;
}

type Given = Record<string, Value | SourceReference | undefined>;

/** An alarm on what is no number could be refused only at start-up otherwise. */
function checkVariable(value: Given[string]): void {
  if (value instanceof SourceReference || value?.tag !== Tag.ObjectIdentifier) return;
  const object = objectAt(value.value);
  if (!object || !canBeWatched(object.syntax.tag)) throw new BadValue("name an object that is a number");
  checkIndex(value.value);
}

function declareRow(table: ControlTable, given: Given): Declared {
  const index = indexParts(table).flatMap(({ key }) => {
    const value = given[key];
    return value === undefined || value instanceof SourceReference ? [] : [value];
  });
  return {
    key: rowKey(table, encodeIndex(table, index)),
    sourceNames: Object.values(given).flatMap((value) => (value instanceof SourceReference ? value.name : [])),
    resolve(ifIndexOf) {
      const columns: Record<string, Plain> = {};
      for (const key of settingKeys(table)) {
        const value = given[key];
        if (value === undefined) continue;
        const known =
          value instanceof SourceReference ? table.own[key].syntax.encode(ifIndexOf(value.name, key)) : value;
        columns[objectName(table, key)] = toPlain(known);
      }
      return { active: true, columns };
    },
  };
}

function rowSchema(table: ControlTable): z.ZodType<Declared> {
  const field = (key: string, column: Column): z.ZodType<Given[string]> =>
    scalar(
      allowingReferences(key, columnType(key in table.columns ? objectName(table, key) : key, column)),
      column.description,
    );
  const shape: Record<string, z.ZodType<Given[string]>> = {};
  for (const { key, column } of indexParts(table)) shape[key] = field(key, column);
  for (const key of settingKeys(table)) {
    const column = table.own[key];
    shape[key] = column.default === undefined ? field(key, column) : field(key, column).optional();
  }
  return mapping(shape, { status: "nowhere: a configured row is active" }).transform((given, context) => {
    reporting(context, () => checkVariable(given.variable), "variable");
    return declareRow(table, given);
  });
}

/** By the table's name without "Table". */
export const rowsSchema = mapping(
  Object.fromEntries(
    GROUPS.filter(isControlTable).map((table) => [
      table.name,
      list(rowSchema(table)).meta({ description: table.description }).optional(),
    ]),
  ),
);

/** A lock and the reset are actions. The objects of a user history have no status column, and so are no rows. */
function isSetting(label: string, { access, syntax }: Pick<Column, "access" | "syntax">): boolean {
  if (syntax === testAndIncr || label === "probeResetControl") return false;
  return access === "read-write" || label.startsWith("usrHistoryObject");
}

function declareValue(instance: string, given: unknown): Declared {
  const name = parseObject(instance);
  const named = objectAt(name);
  const [label, object] = [...OBJECTS].find(([, each]) => each === named) ?? [];
  if (!label || !object || !isSetting(label, object)) {
    throw new BadValue("name an object that a manager can set, such as sysLocation or ifAlias.1; rows go under rows");
  }
  const value = parseScalar(columnType(label, object), given);
  if (value instanceof SourceReference) throw new Error(`${label} names a source`);
  const index = name.length > object.oid.length ? name.slice(object.oid.length) : [0];
  checkIndex([...object.oid, ...index]);
  if (label === "usrHistoryObjectVariable" && value.tag === Tag.ObjectIdentifier) checkIndex(value.value);
  return { key: settingKey(label, index), sourceNames: [], resolve: () => ({ value: toPlain(value) }) };
}

export const valuesSchema = z
  .record(z.string(), z.unknown().meta({ type: ["string", "number"] }), {
    error: "give objects with values, as in 'sysLocation: rack 4'",
  })
  .transform((values, context) =>
    Object.fromEntries(
      Object.entries(values).map(([name, given]) => [name, reporting(context, () => declareValue(name, given), name)]),
    ),
  )
  .meta({ description: "Writable objects, such as sysLocation or ifAlias.1, with the values that they start with." });
