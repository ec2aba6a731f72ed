// The index of an object's instance, as a person writes it: numbers, and MAC addresses in any usual spelling.
import { isTable, type ObjectGroup, objectName } from "../../snmp/smi/declaration.ts";
import { type IndexPart, indexParts, takePart } from "../../snmp/smi/index-coding.ts";
import { Refusal } from "../../snmp/wire/error-status.ts";
import type { Oid } from "../../snmp/wire/oid.ts";
import { Tag } from "../../snmp/wire/value.ts";

const MAC_OCTETS = 6;

// The MIBs give these as octets of any length, and say only in prose what they hold.
const MAC_PART = /^(host|matrix(SD|DS)(Source|Dest))Address$/;
const IP_PART = /^(nlHost|nlMatrix(SD|DS)(Source|Dest)|addressMapNetwork)Address$/;

/** Each matches up to a dot or the end. */
const MAC_SPELLINGS = [
  // IEEE and Linux; net-snmp and macOS drop leading zeros, and a Hex-STRING has spaces.
  /^[\da-f]{1,2}([:\- ])[\da-f]{1,2}(\1[\da-f]{1,2}){4}(?=\.|$)/i,
  // Cisco and Huawei.
  /^[\da-f]{4}([.:-])[\da-f]{4}\1[\da-f]{4}(?=\.|$)/i,
  // HP, and bare digits.
  /^(0x)?[\da-f]{6}[:-]?[\da-f]{6}(?=\.|$)/i,
];
/** With dots, only a letter or a leading zero tells octets in hexadecimal from sub-identifiers. */
const DOTTED_MAC = /^(?=(..\.){0,5}(0|.?[a-f]))[\da-f]{2}(\.[\da-f]{2}){5}(?=\.|$)/i;

interface NamedPart extends IndexPart {
  readonly name: string;
}

/** None for scalars. */
export function partsOf(group: ObjectGroup): NamedPart[] {
  if (!isTable(group)) return [];
  const table = group.augments ?? group;
  return indexParts(table).map((part) => ({
    ...part,
    name: part.key in table.columns ? objectName(table, part.key) : part.key,
  }));
}

/** Whether a MAC address comes next, after this start of an index. */
export function expectsMac(group: ObjectGroup, start: Oid): boolean {
  const rest = [...start];
  for (const { name, column, isImplied } of partsOf(group)) {
    if (rest.length === 0) return MAC_PART.test(name);
    if (!takePart(column.syntax, isImplied, rest)) return false;
  }
  return false;
}

/**
 * The MAC address at the start of `text`, if there is one: its spelling, and its sub-identifiers with the length in
 * front. Unless one `isExpected`, text that could be sub-identifiers is left alone.
 */
export function leadingMac(text: string, isExpected: boolean): { spelling: string; arcs: number[] } | undefined {
  const patterns = isExpected ? [...MAC_SPELLINGS, DOTTED_MAC] : MAC_SPELLINGS;
  const spelling = patterns.map((pattern) => pattern.exec(text)?.[0]).find(Boolean);
  if (spelling === undefined) return undefined;
  const mayBeArcs = spelling.includes(".") && (spelling !== text || /^[1-9]\d*(\.[1-9]\d*)*$/.test(spelling));
  if (mayBeArcs && !isExpected) return undefined;
  const groups = spelling.replace(/^0x/i, "").split(/[.:\- ]/);
  const digits = groups.map((group) => group.padStart(2, "0")).join("");
  return { spelling, arcs: [MAC_OCTETS, ...Buffer.from(digits, "hex")] };
}

function takeFitting({ name, column: { syntax }, isImplied }: NamedPart, rest: number[]): boolean {
  if (MAC_PART.test(name) && rest[0] !== MAC_OCTETS) return false;
  if (IP_PART.test(name) && rest[0] !== 4 && rest[0] !== 16) return false;
  const value = takePart(syntax, isImplied, rest);
  try {
    if (value) syntax.decode(value);
    return value !== undefined;
  } catch (error) {
    if (error instanceof Refusal) return false;
    throw error;
  }
}

function describe({ name, column: { syntax }, isImplied }: NamedPart): string {
  const { form, tag } = syntax;
  if (MAC_PART.test(name)) return `${name} (such as 00:11:22:33:44:55)`;
  if (IP_PART.test(name)) return `${name} (its length, then its octets, such as 4.192.0.2.1)`;
  if (form.kind === "number") return `${name} (${form.min} to ${form.max})`;
  if (form.kind === "label") return `${name} (${Object.values(form.numbers).join(" or ")})`;
  return tag === Tag.OctetString && !isImplied ? `${name} (its length, then its octets)` : name;
}

/** What the index must look like, if no instance of the group's objects can have this one. */
export function indexMisfit(group: ObjectGroup, index: Oid): string | undefined {
  if (!isTable(group)) return index.length === 1 && index[0] === 0 ? undefined : "the index of a scalar is .0";
  const parts = partsOf(group);
  const rest = [...index];
  if (parts.every((part) => takeFitting(part, rest)) && rest.length === 0) return undefined;
  return `no row of ${group.name}Table can have this index; give ${parts.map(describe).join(", then ")}`;
}
