// Values and indexes as a person or a JSON document wants them. They may come from any agent, so nothing here throws
// on a value that does not fit its declaration: it is shown by its type on the wire.
import { isUtf8 } from "node:buffer";
import { formatIp } from "../../codec/ip-address.ts";
import { formatEndpoint } from "../wire/endpoint.ts";
import { formatOid, type Oid } from "../wire/oid.ts";
import { Tag, type Value } from "../wire/value.ts";
import { SMI_NODES } from "./base-modules.ts";
import {
  type Column,
  isTable,
  type MibModule,
  type ObjectGroup,
  objectName,
  objectOid,
  ownKeys,
  type Table,
} from "./declaration.ts";
import { takePart } from "./index-coding.ts";
import { baseOf } from "./syntax.ts";

/** A Counter64 is always a string of digits, since a JSON number holds only 53 bits. BITS are a list of names. */
export type Readable = number | string | readonly string[];

/** A column, a scalar or a part of an index, under its name in the MIB. */
export interface Field {
  readonly name: string;
  readonly oid: Oid;
  readonly column: Column;
}

/** A table, or the scalars under one node: those are one row without an index. */
export interface ReadableTable {
  /** Such as "hostTable" or "system". */
  readonly name: string;
  readonly module: string;
  readonly description: string;
  /** An object that stands in an index twice has a 2 after its name the second time. */
  readonly index: readonly Field[];
  /** Whether the index's last part goes without its length. */
  readonly isImplied: boolean;
  /** Those that can be read, in OID order. */
  readonly columns: readonly Field[];
}

// The MIBs give these as plain octets, and say only in prose what they hold.
const ADDRESS_NAME = /Addr(ess)?$/;
const MAYBE_TEXT_NAME = /(ChassisId|PortId|StringVal)$/;

function fieldOf(group: ObjectGroup, key: string): Field {
  return { name: objectName(group, key), oid: objectOid(group, key), column: group.columns[key] };
}

function indexFields(table: Table): Field[] {
  const fields = table.index.map((part) =>
    typeof part === "string" ? fieldOf(table, part) : fieldOf(part.table, part.key),
  );
  return fields.map((field, i) =>
    fields.findIndex(({ name }) => name === field.name) < i ? { ...field, name: `${field.name}2` } : field,
  );
}

/** Every table and group of scalars of the modules that has something to read, by name. */
export function readableTables(modules: readonly MibModule[]): Map<string, ReadableTable> {
  const nodes = [SMI_NODES, ...modules.map((module) => module.nodes)].flatMap((each) => Object.entries<string>(each));
  const nodeAt = new Map(nodes.map(([name, dotted]) => [dotted, name]));
  const tables = new Map<string, ReadableTable>();
  for (const module of modules) {
    for (const group of module.groups) {
      const indexed = isTable(group) ? (group.augments ?? group) : undefined;
      const name = isTable(group) ? `${group.name}Table` : (nodeAt.get(formatOid(group.parent)) ?? group.prefix);
      const columns = ownKeys(group)
        .filter((key) => group.columns[key].access.startsWith("read-"))
        .map((key) => fieldOf(group, key))
        .concat(tables.get(name)?.columns ?? [])
        .sort((a, b) => a.column.id - b.column.id);
      if (columns.length === 0) continue;
      tables.set(name, {
        name,
        module: module.name,
        description: isTable(group) ? group.description : `The scalars under ${name}.`,
        index: indexed ? indexFields(indexed) : [],
        isImplied: indexed?.implied ?? false,
        columns,
      });
    }
  }
  return tables;
}

/** Whether a part of an index is a TimeFilter (RFC 4502), which selects rows rather than names them. */
export function isTimeMark({ column }: Field): boolean {
  return column.syntax.convention?.name === "TimeFilter";
}

/** With colons, so that a MAC address looks like one. */
function hex(octets: Buffer): string {
  return octets.toString("hex").replace(/..(?!$)/g, "$&:");
}

function ipAddress(octets: Buffer): string | undefined {
  return octets.length === 4 || octets.length === 16 ? formatIp(octets) : undefined;
}

function endpoint(octets: Buffer): string | undefined {
  const address = ipAddress(octets.subarray(0, -2));
  return address && formatEndpoint({ address, port: octets.readUInt16BE(octets.length - 2) });
}

/** Tabs and line ends are text; other control characters, such as those that steer a terminal, are not. */
function plainText(octets: Buffer): string | undefined {
  const text = octets.toString();
  return isUtf8(octets) && !/[^\P{Cc}\t\r\n]/u.test(text) ? text : undefined;
}

/** A DateAndTime (RFC 2579) in the form of ISO 8601. */
function isoDate(octets: Buffer): string | undefined {
  if (octets.length !== 8 && octets.length !== 11) return undefined;
  const two = (at: number): string => String(octets[at]).padStart(2, "0");
  const year = String(octets.readUInt16BE(0)).padStart(4, "0");
  const zone = octets.length === 11 ? `${octets[8] === 0x2d ? "-" : "+"}${two(9)}:${two(10)}` : "";
  return `${year}-${two(2)}-${two(3)}T${two(4)}:${two(5)}:${two(6)}.${octets[7]}${zone}`;
}

function readableOctets({ name, column: { syntax } }: Field, octets: Buffer): Readable | undefined {
  if (baseOf(syntax).startsWith("BITS")) {
    const labels = syntax.decode({ tag: Tag.OctetString, value: octets });
    return Array.isArray(labels) ? labels.map(String) : undefined;
  }
  if (syntax.form.kind === "text" || MAYBE_TEXT_NAME.test(name)) return plainText(octets);
  if (syntax.form.kind === "endpoint") return endpoint(octets);
  if (syntax.convention?.name === "DateAndTime" || name.endsWith("DateTime")) return isoDate(octets);
  return ADDRESS_NAME.test(name) ? ipAddress(octets) : undefined;
}

/** Undefined for Null and for the exceptions, such as noSuchInstance. */
export function readableValue(field: Field, { tag, value }: Value): Readable | undefined {
  if (value === undefined) return undefined;
  if (typeof value === "bigint") return value.toString();
  if (typeof value === "number") {
    const { form } = field.column.syntax;
    if (form.kind !== "label") return value;
    return Object.keys(form.numbers).find((label) => form.numbers[label] === value) ?? value;
  }
  if (!(value instanceof Uint8Array)) return formatOid(value);
  const octets = Buffer.from(value);
  return (tag === Tag.IpAddress ? ipAddress(octets) : readableOctets(field, octets)) ?? hex(octets);
}

/** The parts of a row's index by name, or undefined if the table cannot have that index. Scalars have no parts. */
export function readableIndex(table: ReadableTable, index: Oid): Record<string, Readable> | undefined {
  if (table.index.length === 0) return formatOid(index) === "0" ? {} : undefined;
  const rest = [...index];
  const parts: Record<string, Readable> = {};
  for (const field of table.index) {
    const value = takePart(field.column.syntax, table.isImplied && field === table.index.at(-1), rest);
    const readable = value && readableValue(field, value);
    if (readable === undefined) return undefined;
    parts[field.name] = readable;
  }
  return rest.length === 0 ? parts : undefined;
}
