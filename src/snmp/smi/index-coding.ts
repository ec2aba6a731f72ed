// Values as parts of an index (RFC 2578, section 7.7). A string or an OID has its length in front, unless it is the
// last part of a table whose index is IMPLIED.
import { ErrorStatus, Refusal } from "../wire/error-status.ts";
import { MAX_OID_LENGTH, type Oid } from "../wire/oid.ts";
import { Tag, type Value } from "../wire/value.ts";
import { type Column, objectName, type Table } from "./declaration.ts";

export interface IndexPart {
  /** The column's key, or its full name if it belongs to another table. */
  readonly key: string;
  readonly column: Column;
  readonly isImplied: boolean;
}

export function indexParts(table: Table): IndexPart[] {
  return table.index.map((part, place) => ({
    key: typeof part === "string" ? part : objectName(part.table, part.key),
    column: typeof part === "string" ? table.columns[part] : part.table.columns[part.key],
    isImplied: Boolean(table.implied) && place === table.index.length - 1,
  }));
}

/** `values` are those of the index's parts, in order. */
export function encodeIndex(table: Table, values: readonly Value[]): Oid {
  return indexParts(table).flatMap(({ isImplied }, place) => {
    const { tag, value } = values[place];
    if (typeof value !== "object") return [Number(value)];
    return isImplied || tag === Tag.IpAddress ? [...value] : [value.length, ...value];
  });
}

function takeValue({ column, isImplied }: IndexPart, rest: number[]): Value | undefined {
  const { tag } = column.syntax;
  const first = isImplied ? rest.length : tag === Tag.IpAddress ? 4 : rest.shift();
  if (first === undefined) return undefined;
  if (tag === Tag.Integer || tag === Tag.Gauge32) return { tag, value: first };
  if (first > rest.length) return undefined;
  const arcs = rest.splice(0, first);
  if (tag === Tag.ObjectIdentifier) return { tag, value: arcs };
  return arcs.every((arc) => arc <= 0xff)
    ? { tag: tag === Tag.IpAddress ? tag : Tag.OctetString, value: Uint8Array.from(arcs) }
    : undefined;
}

/** The values of an index's parts, by key. Throws noCreation if no row could have this index. */
export function decodeIndex(table: Table, index: Oid): Record<string, unknown> {
  const noCreation = (): Refusal =>
    new Refusal(ErrorStatus.NoCreation, `${table.name}Table cannot have a row with this index`);
  const rest = [...index];
  const values: Record<string, unknown> = {};
  for (const part of indexParts(table)) {
    const value = takeValue(part, rest);
    if (!value) throw noCreation();
    try {
      values[part.key] = part.column.syntax.decode(value);
    } catch (error) {
      throw error instanceof Refusal ? noCreation() : error;
    }
  }
  if (rest.length > 0 || table.parent.length + 1 + index.length > MAX_OID_LENGTH) throw noCreation();
  return values;
}
