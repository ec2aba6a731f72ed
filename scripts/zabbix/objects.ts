// What the declarations say about an object, in Zabbix's terms.
import { OBJECTS } from "../../src/app/config/object-names.ts";
import type { Column } from "../../src/snmp/smi/declaration.ts";
import { formatOid, type Oid } from "../../src/snmp/wire/oid.ts";
import { Tag } from "../../src/snmp/wire/value.ts";

export function declared(name: string): Column & { readonly oid: Oid } {
  const object = OBJECTS.get(name);
  if (!object) throw new Error(`the Zabbix template polls ${name}, which no MIB declares`);
  return object;
}

export const oidOf = (name: string): string => formatOid(declared(name).oid);

export function labelsOf(name: string): Readonly<Record<string, number>> | undefined {
  const { form } = declared(name).syntax;
  return form.kind === "label" ? form.numbers : undefined;
}

export function numberOf(name: string, label: string): number {
  const number = labelsOf(name)?.[label];
  if (number === undefined) throw new Error(`${name} has no value ${label}`);
  return number;
}

const step = (type: string, ...parameters: string[]): object => ({ type, parameters });

/** The type, the unit and the preprocessing of an item. */
export function readingOf(name: string): object {
  const { syntax, units } = declared(name);
  if (labelsOf(name)) return { trends: "0", valuemap: { name } };
  if (units === "Microseconds") {
    // A delay that is not known is served as 0.
    const known = { ...step("IN_RANGE", "1", ""), error_handler: "DISCARD_VALUE" };
    return { value_type: "FLOAT", units: "s", preprocessing: [known, step("MULTIPLIER", "0.000001")] };
  }
  if (syntax.tag !== Tag.Counter32 && syntax.tag !== Tag.Counter64) return {};
  const rate = step("CHANGE_PER_SECOND", "");
  if (!name.endsWith("Octets")) return { value_type: "FLOAT", units: "/s", preprocessing: [rate] };
  if (syntax.tag === Tag.Counter32) throw new Error(`${name} has 32 bits, and wraps in 35 s at 1 Gbit/s`);
  return { value_type: "FLOAT", units: "bps", preprocessing: [rate, step("MULTIPLIER", "8")] };
}
