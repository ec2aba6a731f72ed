import { readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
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

const root = installedPath("src");

/** For each source file, the files that it names in the statements which match `pattern`. */
function importsBy(pattern) {
  const targetsOf = (path) =>
    [...readFileSync(join(root, path), "utf8").matchAll(pattern)].map(([, target]) => join(dirname(path), target));
  const paths = readdirSync(root, { recursive: true }).filter((path) => path.endsWith(".ts"));
  return new Map(paths.map((path) => [path, targetsOf(path)]));
}

test("imports point down the list of layers", () => {
  const rank = (path) => (path.includes("/") ? LAYERS.indexOf(path.split("/")[0]) : LAYERS.length);
  const edges = [...importsBy(/(?:from |import\()"(\.[^"]+)"/g)].flatMap(([from, targets]) =>
    targets.map((to) => [from, to]),
  );
  const upward = edges.filter(([from, to]) => rank(from) < 0 || rank(to) < rank(from));
  expect(edges.length).toBeGreaterThan(100);
  expect(upward).toEqual([]);
});

test("no file needs itself, by way of others, in order to load", () => {
  const imports = importsBy(/^(?:import|export) (?!type )[^;]*?from "(\.[^"]+)"/gm);
  const cleared = new Set();
  const cycles = [];
  const follow = (path, trail) => {
    if (trail.includes(path)) cycles.push([...trail.slice(trail.indexOf(path)), path].join(" > "));
    else if (!cleared.has(path)) {
      for (const target of imports.get(path) ?? []) follow(target, [...trail, path]);
      cleared.add(path);
    }
  };
  for (const path of imports.keys()) follow(path, []);
  expect([...imports.values()].flat().length).toBeGreaterThan(100);
  expect(cycles).toEqual([]);
});
