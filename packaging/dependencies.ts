// The npm packages that the probe needs when it runs. They are copied from node_modules, as the lock file lists them.
import { cpSync, existsSync, readdirSync, readFileSync } from "node:fs";
import { join, relative } from "node:path";
import { z } from "zod";
import { Failure } from "../src/failure.ts";
import { installedPath } from "../src/installation.ts";

const lockFile = z.object({
  packages: z.record(
    z.string(),
    z.object({ version: z.string(), dev: z.boolean().optional(), optional: z.boolean().optional() }),
  ),
});

const manifest = z.object({
  name: z.string(),
  version: z.string(),
  license: z.string().optional(),
  author: z.union([z.string(), z.object({ name: z.string() })]).optional(),
});

/** Headers and types, which only a compiler reads. */
const FOR_BUILDING = /\/(nan|node-api-headers|@types\/[^/]+)$/;
const UNUSED_FOLDER =
  /^(node_modules|tests?|spec|examples?|bench(marks?)?|docs?|bin|scripts|coverage|build\/Release\/obj\.target)$/;
const UNUSED_FILE = /(^|\/)\.|^bin\.m?js$|\.(md|markdown|map|[cm]?ts|c|cc|h|gyp|sh|png|html|ya?ml)$/i;
const LICENCE_FILE = /^(licen[cs]e|copying|notice)/i;

export interface Dependency {
  /** From the root of the project, such as node_modules/yaml. */
  readonly path: string;
  readonly name: string;
  readonly version: string;
  readonly licence: string;
  /** The text of its licence and its copyright notice. */
  readonly notice: string;
}

const jsonIn = (path: string): unknown => JSON.parse(readFileSync(installedPath(path), "utf8"));

/** Some have no file for it, but a section of the README. */
function noticeIn(folder: string): string | undefined {
  const textsOf = (pattern: RegExp): string[] =>
    readdirSync(folder)
      .filter((name) => pattern.test(name))
      .map((name) => readFileSync(join(folder, name), "utf8"));
  const section = /^#+ Licen[cs]e\s+(Copyright.*?)(?=^#|(?!.))/ims.exec(textsOf(/^readme/i).join("\n"))?.[1];
  return textsOf(LICENCE_FILE).join("\n") || section;
}

function dependencyAt(path: string, locked: string): Dependency {
  const isThere = existsSync(installedPath(path));
  const found = isThere ? manifest.parse(jsonIn(`${path}/package.json`)) : undefined;
  if (found?.version !== locked) throw new Failure(`${path} is not as in package-lock.json (run: npm ci)`);
  const { name, version, license, author = `the authors of ${name}` } = found;
  if (license === undefined) throw new Failure(`${name} names no licence, so it cannot be bundled`);
  const holder = typeof author === "string" ? author : author.name;
  const named = `Copyright (c) ${holder}. It comes without a text of its own: https://spdx.org/licenses/${license}.html`;
  return { path, name, version, licence: license, notice: noticeIn(installedPath(path)) ?? named };
}

/** Optional ones that are for other platforms, or did not compile, are left out. Throws a Failure. */
export function runtimeDependencies(): Dependency[] {
  const dependencies = Object.entries(lockFile.parse(jsonIn("package-lock.json")).packages)
    .filter(([path, { dev }]) => path !== "" && !dev && !FOR_BUILDING.test(path))
    .filter(([path, { optional }]) => !optional || existsSync(installedPath(path)))
    .map(([path, { version }]) => dependencyAt(path, version));
  if (!dependencies.some(({ name }) => name.startsWith("@duckdb/node-bindings-linux"))) {
    throw new Failure("DuckDB's binary is not installed, and the archive needs it (run: npm ci --include=optional)");
  }
  return dependencies;
}

export function copyDependency({ path }: Dependency, home: string): void {
  const source = installedPath(path);
  cpSync(source, join(home, path), {
    recursive: true,
    dereference: true,
    filter(file) {
      const inner = relative(source, file);
      return !UNUSED_FOLDER.test(inner) && !UNUSED_FILE.test(inner) && !LICENCE_FILE.test(inner);
    },
  });
}
