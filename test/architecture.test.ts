import { readdirSync, readFileSync } from "node:fs";
import { dirname, join, relative } from "node:path";
import { expect, test } from "vitest";
import { installedPath } from "../src/installation.ts";

/** A folder may import those after it, and the files beside the folders. */
const LAYERS = [
  "cli",
  "library",
  "probe",
  "http",
  "metrics",
  "manager",
  "modules",
  "snmp",
  "capture",
  "traffic",
  "decode",
  "memory",
  "clock",
];

test("imports point down the list of layers", () => {
  const root = installedPath("src");
  const rank = (path) => (path.includes("/") ? LAYERS.indexOf(path.split("/")[0]) : LAYERS.length);
  const edges = readdirSync(root, { recursive: true })
    .filter((path) => path.endsWith(".ts"))
    .flatMap((path) =>
      [...readFileSync(join(root, path), "utf8").matchAll(/(?:from |import\()"(\.[^"]+)"/g)].map(([, target]) => [
        path,
        relative(root, join(root, dirname(path), target)),
      ]),
    );
  const upward = edges.filter(([from, to]) => rank(from) < 0 || rank(to) < rank(from));
  expect(edges.length).toBeGreaterThan(100);
  expect(upward).toEqual([]);
});
