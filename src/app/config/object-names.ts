import { MIB_MODULES } from "../../features/catalogue.ts";
import { SMI_NODES } from "../../snmp/smi/base-modules.ts";
import { type Column, isTable, type ObjectGroup, objectName, objectOid } from "../../snmp/smi/declaration.ts";
import { UDP_DOMAINS } from "../../snmp/wire/endpoint.ts";
import { MAX_OID_LENGTH, MAX_SUB_IDENTIFIER, type Oid, oid, startsWith } from "../../snmp/wire/oid.ts";
import { closestTo } from "../../text/suggest.ts";
import { BadValue } from "../../text/value-types.ts";
import { expectsMac, indexMisfit, leadingMac } from "./index-text.ts";

export const GROUPS = MIB_MODULES.flatMap(({ groups }) => groups);

interface KnownObject extends Column {
  readonly oid: Oid;
  readonly group: ObjectGroup;
}

export const OBJECTS = new Map<string, KnownObject>(
  GROUPS.flatMap((group) =>
    Object.entries(group.columns).map(
      ([key, column]) => [objectName(group, key), { ...column, oid: objectOid(group, key), group }] as const,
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

export function objectAt(name: Oid): KnownObject | undefined {
  return [...OBJECTS.values()].find((object) => startsWith(name, object.oid));
}

/** `start` followed by the sub-identifiers that `text` spells. */
function withArcs(start: Oid, text: string): Oid {
  const arcs = [...start];
  let object: KnownObject | undefined;
  for (let rest = text; rest !== ""; ) {
    object ??= objectAt(arcs);
    rest = rest.slice(".".length);
    const mac = leadingMac(rest, object !== undefined && expectsMac(object.group, arcs.slice(object.oid.length)));
    const [word] = mac ? [mac.spelling] : rest.split(".", 1);
    if (!mac && !(/^\d+$/.test(word) && Number(word) <= MAX_SUB_IDENTIFIER)) {
      throw new BadValue("give a name and an index, such as etherStatsPkts.1 or hostOutPkts.1.00:11:22:33:44:55");
    }
    arcs.push(...(mac?.arcs ?? [Number(word)]));
    if (arcs.length > MAX_OID_LENGTH) throw new BadValue(`give at most ${MAX_OID_LENGTH} sub-identifiers`);
    rest = rest.slice(word.length);
  }
  return arcs;
}

/** Reads an OID that is numeric or starts with a name. A MAC address stands for its part of an index. */
export function parseObject(text: string): Oid {
  const path = text.replace(/^([\w-]+::|\.)/, "");
  const [first] = path.split(".", 1);
  const start = /^[012]$/.test(first) ? [Number(first)] : NAMES.get(first);
  if (!start) {
    const near = closestTo(first, [...NAMES.keys()]);
    throw new BadValue(`the probe has no object ${first}; ${near ? `did you mean ${near}?` : "mibs/ lists them"}`);
  }
  return withArcs(start, path.slice(first.length));
}

/** Throws BadValue if `name` is under one of the probe's objects, and no instance of that can have its index. */
export function checkIndex(name: Oid): void {
  const object = objectAt(name);
  if (!object) return;
  if (name.length === object.oid.length) throw new BadValue("add the index of a row, as in .1, or .0 for a scalar");
  const misfit = indexMisfit(object.group, name.slice(object.oid.length));
  if (misfit) throw new BadValue(misfit);
}
