import { crc32 } from "node:zlib";
import { expect, test } from "vitest";
import { nameKeys } from "../../src/features/names/config-schema.ts";
import { EVICTED, UNKNOWN } from "../../src/features/usage/named-table.ts";
import { indexOf, usageRig } from "../support/usage.ts";

test("services whose names differ only beyond what fits an OID have a row each", async () => {
  const names = ["a".repeat(96), `${"a".repeat(96)}.com`, `${"a".repeat(96)}.net`];
  const services = names.map((name, i) => ({ name, domains: [`${i}.test`] }));
  const probe = await usageRig({ options: { names: { hosts: [], networks: [], services } } });
  const indexes = names.map((name, i) =>
    i === 0 ? name : `${name.slice(0, 87)}~${crc32(name).toString(16).padStart(8, "0")}`,
  );
  for (const [i, index] of indexes.entries()) {
    expect(String(await probe.get(`rmonProbeServiceName.${indexOf(index)}`))).toBe(names[i]);
  }
});

test.each([UNKNOWN, EVICTED])("a configured service cannot take the row %s", (name) => {
  const { error } = nameKeys.services.safeParse([{ name, domain: "example.com" }]);
  expect(error.issues).toMatchObject([{ path: [0, "name"], message: expect.stringContaining("give another name") }]);
});
