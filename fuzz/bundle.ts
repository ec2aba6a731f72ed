// Bundles the worker and the targets, with the code under test instrumented and cut off from the network and the disk.
import { readdirSync, readFileSync } from "node:fs";
import { basename, join } from "node:path";
import { pathToFileURL } from "node:url";
import { build, type Plugin, transform } from "esbuild";
import { installedPath } from "../src/installation.ts";
import { instrument } from "./instrument.ts";
import { MAX_BRANCHES } from "./trace.ts";
import type { BranchRange } from "./worker.ts";

/** Paths are from the project's root. */
export interface Subject {
  /** A folder with a file for each target. */
  readonly targets: string;
  readonly instrumented: RegExp;
}

export const PARSERS: Subject = {
  targets: "test/fuzz/targets",
  // The branches of memory/ and of slices depend on hash seeds and on the time, and would make each run different.
  // Those that compare OIDs are taken all the time, and tell nothing.
  instrumented:
    /^src\/(capture|codec(?!\/(frame-builder|.*-writer|.*-encoder))|engine|features(?!.*demo)|app|text|manager|outputs\/(api|http|metrics)|snmp(?!\/wire\/oid)|clock(?!\/slices))\//,
};

export interface Bundle {
  readonly code: string;
  readonly ranges: readonly BranchRange[];
}

export function targetNames({ targets }: Subject): string[] {
  return readdirSync(installedPath(targets))
    .map((name) => basename(name, ".ts"))
    .sort();
}

const standIns: Plugin = {
  name: "stand-ins",
  setup({ onResolve }) {
    const standIn = (name: string): { path: string } => ({ path: installedPath(`fuzz/stand-ins/${name}.ts`) });
    onResolve({ filter: /^vitest$/ }, () => standIn("vitest"));
    onResolve({ filter: /^(node:)?dgram$/ }, () => standIn("dgram"));
    onResolve({ filter: /^node:timers\/promises$/ }, ({ importer }) =>
      importer.startsWith(installedPath("src/manager")) ? standIn("timers") : undefined,
    );
    onResolve({ filter: /^(node:)?fs$/ }, ({ importer }) =>
      importer.startsWith(installedPath("src/app/config")) ? standIn("fs") : undefined,
    );
  },
};

/** Files are numbered by their names, not as they are loaded, so that a seed means the same run each time. */
async function instrumentAll(files: readonly string[]): Promise<{ code: Map<string, string>; ranges: BranchRange[] }> {
  const tsconfigRaw = readFileSync(installedPath("tsconfig.json"), "utf8");
  const scripts = await Promise.all(
    files.map((file) => transform(readFileSync(installedPath(file), "utf8"), { loader: "ts", tsconfigRaw })),
  );
  const code = new Map<string, string>();
  let next = 0;
  const ranges = files.map((file, place) => {
    const { code: script, branches } = instrument(scripts[place].code, next, installedPath("fuzz/trace.ts"));
    code.set(installedPath(file), script);
    next += branches;
    return { file, first: next - branches, branches };
  });
  if (next > MAX_BRANCHES) throw new Error(`the source has ${next} branches; make room for them in fuzz/trace.ts`);
  return { code, ranges };
}

export async function bundle(subject: Subject): Promise<Bundle> {
  const root = installedPath(".");
  const files = ["src", "test/fuzz"]
    .flatMap((folder) =>
      readdirSync(installedPath(folder), { recursive: true, encoding: "utf8" }).map((name) => join(folder, name)),
    )
    .filter((file) => file.endsWith(".ts") && subject.instrumented.test(file));
  const { code, ranges } = await instrumentAll(files.sort());
  const instrumented: Plugin = {
    name: "instrumented",
    setup: ({ onLoad }) =>
      onLoad({ filter: /\.ts$/ }, ({ path }) => (code.has(path) ? { contents: code.get(path) } : undefined)),
  };
  const loaders = targetNames(subject).map((name) => `"${name}": () => import("./${subject.targets}/${name}.ts")`);
  const home = JSON.stringify(pathToFileURL(installedPath("src/installation.ts")));
  const { outputFiles } = await build({
    stdin: { contents: `import { work } from "./fuzz/worker.ts"; work({ ${loaders} });`, resolveDir: root },
    bundle: true,
    write: false,
    packages: "external",
    platform: "node",
    format: "cjs",
    target: "node20",
    supported: { "dynamic-import": false },
    define: { "import.meta.url": home },
    banner: { js: `(function (require) { "use strict";` },
    footer: { js: `})(require("node:module").createRequire(${home}));` },
    plugins: [standIns, instrumented],
    logLevel: "error",
  });
  return { code: outputFiles[0].text, ranges };
}
