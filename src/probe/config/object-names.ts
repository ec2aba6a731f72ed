import { MIB_MODULES } from "../../modules/mibs.ts";
import { SMI_NODES } from "../../snmp/smi/base-modules.ts";
import { type Column, isTable, objectName, objectOid } from "../../snmp/smi/declaration.ts";
import { UDP_DOMAINS } from "../../snmp/wire/endpoint.ts";
import { MAX_OID_LENGTH, MAX_SUB_IDENTIFIER, type Oid, oid, startsWith } from "../../snmp/wire/oid.ts";
import { closestTo } from "./suggest.ts";
import { BadValue } from "./value-types.ts";

export const GROUPS = MIB_MODULES.flatMap(({ groups }) => groups);

export const OBJECTS = new Map<string, Column & { readonly oid: Oid }>(
  GROUPS.flatMap((group) =>
    Object.entries(group.columns).map(
      ([key, column]) => [objectName(group, key), { ...column, oid: objectOid(group, key) }] as const,
    ),
  ),
);

const NODES = Object.entries<string>(
  Object.assign({ iso: "1" }, SMI_NODES, UDP_DOMAINS, ...MIB_MODULES.map(({ nodes }) => nodes)),
);

const NAMES = new Map<string, Oid>([
  ...NODES.map(([name, dotted]) => [name, oid(dotted)] as const),
  ...GROUPS.filter(isTable).flatMap(({ name, parent }) => [
    [`${name}Table`, parent.slice(0, -1)] as const,
    [`${name}Entry`, parent] as const,
  ]),
  ...MIB_MODULES.flatMap(({ notifications = [] }) => notifications.map((each) => [each.name, each.oid] as const)),
  ...[...OBJECTS].map(([name, object]) => [name, object.oid] as const),
]);

export function objectAt(name: Oid): (Column & { readonly oid: Oid }) | undefined {
  return [...OBJECTS.values()].find((object) => startsWith(name, object.oid));
}

function arcsOf(part: string): number[] {
  if (/^\d+$/.test(part) && Number(part) <= MAX_SUB_IDENTIFIER) return [Number(part)];
  if (/^([\da-f]{2}:){5}[\da-f]{2}$/i.test(part)) return [6, ...Buffer.from(part.replaceAll(":", ""), "hex")];
  throw new BadValue("give a name and an index, such as etherStatsPkts.1 or hostOutPkts.1.00:11:22:33:44:55");
}

/** Reads an OID that is numeric or starts with a name. A MAC address stands for its part of an index. */
export function parseObject(text: string): Oid {
  const [first, ...rest] = text.replace(/^([\w-]+::|\.)/, "").split(".");
  const start = /^[012]$/.test(first) ? [Number(first)] : NAMES.get(first);
  if (!start) {
    const near = closestTo(first, [...NAMES.keys()]);
    throw new BadValue(`the probe has no object ${first}; ${near ? `did you mean ${near}?` : "mibs/ lists them"}`);
  }
  const arcs = [...start, ...rest.flatMap(arcsOf)];
  if (arcs.length > MAX_OID_LENGTH) throw new BadValue(`give at most ${MAX_OID_LENGTH} sub-identifiers`);
  return arcs;
}
