import { readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import { installedPath } from "../src/installation.ts";

/** A folder may import those after it, and the files beside the folders. */
// biome-ignore format: the order is easier to see on one line
const LAYERS = ["cli", "library", "app", "outputs", "manager", "features", "engine", "text", "snmp", "capture", "codec", "memory", "clock"];

const root = installedPath("src");
const FILES = readdirSync(root, { recursive: true }).filter((path) => /\.tsx?$/.test(path));
const textOf = (path) => readFileSync(join(root, path), "utf8");

/** Pairs of a source file and a file that it names in a statement which matches `pattern`. */
function importsBy(pattern) {
  return FILES.flatMap((path) =>
    [...textOf(path).matchAll(pattern)].map(([, target]) => [path, join(dirname(path), target)]),
  );
}

const IMPORTS = importsBy(/(?:from |import\()"(\.[^"]+)"/g);

/** Each cycle among some directed edges, as text. */
function cyclesIn(edges) {
  const targets = new Map();
  for (const [from, to] of edges) targets.set(from, (targets.get(from) ?? new Set()).add(to));
  const cleared = new Set();
  const cycles = [];
  const follow = (node, trail) => {
    if (trail.includes(node)) cycles.push([...trail.slice(trail.indexOf(node)), node].join(" > "));
    else if (!cleared.has(node)) {
      for (const target of targets.get(node) ?? []) follow(target, [...trail, node]);
      cleared.add(node);
    }
  };
  for (const node of targets.keys()) follow(node, []);
  return cycles;
}

/** The two folders at which the paths part. A folder's own files count as one more folder beside its subfolders. */
function foldersApart(pair) {
  const [from, to] = pair.map((path) => [...dirname(`src/${path}`).split("/"), "*"]);
  const depth = from.findIndex((name, i) => name !== to[i]);
  return depth < 0 ? [] : [[from, to].map((names) => names.slice(0, depth + 1).join("/"))];
}

test("imports point down the list of layers", () => {
  const rank = (path) => (path.includes("/") ? LAYERS.indexOf(path.split("/")[0]) : LAYERS.length);
  expect(IMPORTS.filter(([from]) => from.endsWith(".tsx")).length).toBeGreaterThan(50);
  expect(IMPORTS.filter(([from, to]) => rank(from) < 0 || rank(to) < rank(from))).toEqual([]);
});

test("no two folders import each other, at any depth or by way of others, not even for types", () => {
  const planted = [["features/ppp/link.ts", "features/dsl/pools.ts"]];
  expect(cyclesIn([...IMPORTS, ...planted].flatMap(foldersApart))).not.toEqual([]);
  expect(cyclesIn(IMPORTS.flatMap(foldersApart))).toEqual([]);
});

test("no file needs itself, by way of others, in order to load", () => {
  const imports = importsBy(/^(?:import|export) (?!type )[^;]*?from "(\.[^"]+)"/gm);
  expect(imports.length).toBeGreaterThan(100);
  expect(cyclesIn(imports)).toEqual([]);
});

test("the engine names no feature", () => {
  /** Folders of features whose names are ordinary words too. */
  const ordinary = [
    "capture",
    "child",
    "demo",
    "directory",
    "event",
    "filter",
    "interfaces",
    "names",
    "notifications",
    "query",
    "statistics",
    "store",
    "system",
    "worker",
    "writer",
  ];
  const folders = FILES.filter((path) => path.startsWith("features/")).flatMap((path) =>
    dirname(path).split("/").slice(1),
  );
  const names = [...new Set(folders)].filter((name) => !ordinary.includes(name));
  /** In lower case and joined by hyphens, so that pppFrames and PPP_FRAMES both read ppp-frames. */
  const wordsOf = (text) => `-${text.replace(/(?<=[a-z])(?=[A-Z])|[^A-Za-z\d]+/g, "-").toLowerCase()}-`;
  const namesIn = (path) => {
    const words = wordsOf(textOf(path)).replaceAll("-rmon-probe", "").replaceAll("-rmon-omitted", "");
    return names.filter((name) => words.includes(`-${name}-`)).map((name) => `${path}: ${name}`);
  };
  expect(namesIn("features/features.ts")).toContain("features/features.ts: lldp");
  expect(FILES.filter((path) => path.startsWith("engine/")).flatMap(namesIn)).toEqual([]);
});
