import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { parse } from "yaml";
import { exporterFiles } from "../../scripts/snmp-exporter.ts";
import { installedPath } from "../../src/installation.ts";
import { mapValues } from "../../src/map-values.ts";

const shipped = (path) => readFileSync(installedPath(path), "utf8");

test("the snmp_exporter modules are up to date (if not: npm run exporter)", () => {
  for (const [path, text] of Object.entries(exporterFiles())) expect(shipped(path)).toBe(text);
});

test("the format of 0.23 differs from that of 0.21 only in where the credentials stand", () => {
  const { auths, modules, ...others } = parse(shipped("contrib/prometheus/snmp.yml"));
  const { version, ...auth } = auths.public_v2;
  expect(others).toEqual({});
  expect(
    Object.values(modules)
      .flatMap(Object.keys)
      .filter((key) => !["walk", "get", "metrics"].includes(key)),
  ).toEqual([]);
  expect(mapValues(modules, (module) => ({ ...module, version, auth }))).toEqual(
    parse(shipped("contrib/prometheus/snmp-0.21.yml")),
  );
});
