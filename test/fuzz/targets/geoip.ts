import assert from "node:assert/strict";
import { Failure } from "../../../src/failure.ts";
import { addressKey } from "../../../src/features/names/address-key.ts";
import { GeoFile } from "../../../src/features/names/geo-file.ts";
import { addressOctets } from "../../../src/snmp/wire/endpoint.ts";
import { mmdb } from "../../support/mmdb.ts";

const RECORDS = {
  "192.0.2.0/24": { autonomous_system_number: 64_496, autonomous_system_organization: "Example" },
  "198.51.100.0/24": { country: { iso_code: "NL" }, traits: { autonomous_system_number: 64_497 } },
  "203.0.113.0/24": { asn: "AS64498", as_name: "Example", country_code: "NZ" },
};

function opened(bytes) {
  try {
    return new GeoFile("fuzzed.mmdb", Buffer.from(bytes), () => {});
  } catch (error) {
    if (error instanceof Failure) return undefined;
    throw error;
  }
}

function run([bytes]) {
  const file = opened(bytes);
  if (!file) return;
  for (const address of ["192.0.2.1", "198.51.100.1", "203.0.113.1", "2001:db8::1"]) {
    const { asn, country } = file.of(addressKey(addressOctets(address)));
    assert.ok(asn === null || Number.isInteger(asn), "an AS number is no whole number");
    assert.match(country ?? "NL", /^[A-Z]{2}$/);
  }
}

export default {
  files: /features\/names\/geo-/,
  isSingle: true,
  shortRun: 200,
  seeds: () => [[mmdb(RECORDS, { ip_version: 4 })], [mmdb(RECORDS)]],
  start: () => ({ run }),
};
