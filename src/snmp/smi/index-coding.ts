// Values as parts of an index (RFC 2578, section 7.7). A string or an OID has its length in front, unless its size is
// fixed, or it is the last part of a table whose index is IMPLIED.
import { ErrorStatus, Refusal } from "../wire/error-status.ts";
import { MAX_OID_LENGTH, type Oid } from "../wire/oid.ts";
import { Tag, type Value } from "../wire/value.ts";
import { type Column, objectName, type Table } from "./declaration.ts";
import { baseOf, type Syntax } from "./syntax.ts";

export interface IndexPart {
  /** The column's key, or its full name if it belongs to another table. */
  readonly key: string;
  readonly column: Column;
  readonly isImplied: boolean;
}

export function indexParts(table: Table): IndexPart[] {
  return table.index.map((part, i) => ({
    key: typeof part === "string" ? part : objectName(part.table, part.key),
    column: typeof part === "string" ? table.columns[part] : part.table.columns[part.key],
    isImplied: Boolean(table.implied) && i === table.index.length - 1,
  }));
}

function fixedSizeOf(syntax: Syntax<unknown>): number | undefined {
  const size = syntax.tag === Tag.IpAddress ? 4 : /SIZE \((\d+)\)/.exec(baseOf(syntax))?.[1];
  return size === undefined ? undefined : Number(size);
}

/** `values` are those of the index's parts, in order. */
export function encodeIndex(table: Table, values: readonly Value[]): Oid {
  return indexParts(table).flatMap(({ column, isImplied }, i) => {
    const { value } = values[i];
    if (typeof value !== "object") return [Number(value)];
    return isImplied || fixedSizeOf(column.syntax) !== undefined ? [...value] : [value.length, ...value];
  });
}

/** Takes one part from the front of `rest`. Undefined if that cannot be a value of its type. */
export function takePart(syntax: Syntax<unknown>, isImplied: boolean, rest: number[]): Value | undefined {
  const { tag } = syntax;
  if (tag !== Tag.OctetString && tag !== Tag.IpAddress && tag !== Tag.ObjectIdentifier) {
    const value = rest.shift();
    return value === undefined
      ? undefined
      : { tag: tag === Tag.Integer || tag === Tag.TimeTicks ? tag : Tag.Gauge32, value };
  }
  const length = fixedSizeOf(syntax) ?? (isImplied ? rest.length : rest.shift());
  if (length === undefined || length > rest.length) return undefined;
  const arcs = rest.splice(0, length);
  if (tag === Tag.ObjectIdentifier) return { tag, value: arcs };
  return arcs.every((arc) => arc <= 0xff) ? { tag, value: Uint8Array.from(arcs) } : undefined;
}

/** The values of an index's parts, by key. Throws noCreation if no row could have this index. */
export function decodeIndex(table: Table, index: Oid): Record<string, unknown> {
  const noCreation = (): Refusal =>
    new Refusal(ErrorStatus.NoCreation, `${table.name}Table cannot have a row with this index`);
  const rest = [...index];
  const values: Record<string, unknown> = {};
  for (const part of indexParts(table)) {
    const value = takePart(part.column.syntax, part.isImplied, rest);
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
