// The record layouts of GeoIP files.
//
//   MaxMind, DB-IP   autonomous_system_number and _organization, on their own or under traits;
//                    country.iso_code, or else registered_country.iso_code
//   IPinfo           asn as "AS64496", with as_name or name; country_code, or a code in country
import type { Geo } from "../../engine/dataset/host-labels.ts";

const LONGEST_NAME = 255;

function member(record: unknown, key: string): unknown {
  return typeof record === "object" && record !== null ? Reflect.get(record, key) : undefined;
}

/** AS 0 is reserved (RFC 7607), and some files give it to what is not routed. */
function asNumber(value: unknown): number | null {
  const isNumber = typeof value === "number" || typeof value === "bigint" || typeof value === "string";
  const number = isNumber ? Number(/^(?:AS)?(\d{1,10})$/i.exec(String(value))?.[1]) : 0;
  return number > 0 && number < 2 ** 32 ? number : null;
}

function firstText(form: RegExp, values: readonly unknown[]): string | null {
  return values.find((value): value is string => typeof value === "string" && form.test(value)) ?? null;
}

export function geoIn(record: unknown): Geo {
  const traits = member(record, "traits");
  const country = member(record, "country");
  const either = (key: string): unknown => member(record, key) ?? member(traits, key);
  const asn = asNumber(either("autonomous_system_number") ?? member(record, "asn"));
  const names = [either("autonomous_system_organization"), member(record, "as_name"), asn && member(record, "name")];
  const registered = member(member(record, "registered_country"), "iso_code");
  const codes = [member(country, "iso_code"), member(record, "country_code"), country, registered];
  return {
    asn,
    asName: firstText(/\S/, names)?.slice(0, LONGEST_NAME) ?? null,
    country: firstText(/^[a-z]{2}$/i, codes)?.toUpperCase() ?? null,
  };
}
