// The files that the Debian package and the tarball both hold, laid out as they are installed.
import { chmodSync, cpSync, existsSync, lstatSync, mkdirSync, readdirSync, symlinkSync, writeFileSync } from "node:fs";
import { dirname, join, relative } from "node:path";
import { gzipSync } from "node:zlib";
import { Failure } from "../src/failure.ts";
import { installedPath } from "../src/installation.ts";
import { allCalls } from "./calls.ts";
import { bashCompletion, fishCompletion, zshCompletion } from "./completions.ts";
import { licencesOf } from "./copyright.ts";
import { copyDependency, runtimeDependencies } from "./dependencies.ts";
import { manPage } from "./man-page.ts";

export const HOME = "usr/lib/rmon-probe";
export const DOC = "usr/share/doc/rmon-probe";
export const CONFIG = "etc/rmon-probe/config.yaml";
const SHARE = "usr/share/rmon-probe";
const PROGRAMS = ["usr/bin/rmon-probe", `${HOME}/node`];

/** From the project to the tree. */
const COPIES = [
  ["packaging/files/rmon-probe", "usr/bin/rmon-probe"],
  ["packaging/files/config.yaml", CONFIG],
  // Not in /lib, which is a link on most machines: unpacking the tarball over / would replace it.
  ["contrib/systemd/rmon-probe.service", "usr/lib/systemd/system/rmon-probe.service"],
  // net-snmp reads this folder before those of the published modules, and a later module replaces an earlier one.
  ["mibs", "usr/share/snmp/mibs"],
  ...["package.json", "dist"].map((name) => [name, `${HOME}/${name}`]),
  ...["mibs", "contrib", "config.schema.json"].map((name) => [name, `${SHARE}/${name}`]),
  ...["README.md", "CONTRIBUTING.md", "docs"].map((name) => [name, `${DOC}/${name}`]),
];

export interface Release {
  readonly version: string;
  readonly date: Date;
}

export function writeInto(root: string, path: string, contents: string): void {
  mkdirSync(dirname(join(root, path)), { recursive: true });
  writeFileSync(join(root, path), path.endsWith(".gz") ? gzipSync(contents, { level: 9 }) : contents);
}

/** Every file, link and folder, from the root. */
export function pathsIn(root: string, folder = ""): string[] {
  return readdirSync(join(root, folder), { withFileTypes: true })
    .toSorted((a, b) => (a.name < b.name ? -1 : 1))
    .flatMap((entry) => [
      join(folder, entry.name),
      ...(entry.isDirectory() ? pathsIn(root, join(folder, entry.name)) : []),
    ]);
}

function checkBuild(): void {
  if (!existsSync(installedPath("dist/addon.node"))) {
    throw new Failure("the addon is not built (on Linux, install gcc and libc6-dev, then run: npm run build)");
  }
  const shared = Object.entries(process.config.variables).find(
    ([key, is]) => key.startsWith("node_shared") && is === true,
  );
  if (shared) throw new Failure("this Node.js needs libraries of its distribution (build with one from nodejs.org)");
}

function settleModes(root: string): void {
  for (const path of ["", ...pathsIn(root)]) {
    const found = lstatSync(join(root, path));
    if (!found.isSymbolicLink())
      chmodSync(join(root, path), found.isDirectory() || PROGRAMS.includes(path) ? 0o755 : 0o644);
  }
}

/** Bundles the Node.js that runs this, which has also saved the bytecode in dist/. Throws a Failure. */
export function stageTree(root: string, { version, date }: Release): void {
  checkBuild();
  const dependencies = runtimeDependencies();
  const { copyright, texts } = licencesOf(dependencies);
  const calls = allCalls();

  for (const [from, to] of COPIES) {
    cpSync(installedPath(from), join(root, to), { recursive: true, filter: (path) => !path.endsWith(".map") });
  }
  cpSync(process.execPath, join(root, HOME, "node"), { dereference: true });
  for (const dependency of dependencies) copyDependency(dependency, join(root, HOME));
  // The probe looks for these beside its package.json.
  for (const name of readdirSync(join(root, SHARE)))
    symlinkSync(relative(HOME, join(SHARE, name)), join(root, HOME, name));

  const generated = {
    "usr/share/man/man1/rmon-probe.1.gz": manPage(calls, version, date),
    "usr/share/bash-completion/completions/rmon-probe": bashCompletion(calls),
    "usr/share/zsh/vendor-completions/_rmon-probe": zshCompletion(calls),
    "usr/share/fish/vendor_completions.d/rmon-probe.fish": fishCompletion(calls),
    [`${DOC}/copyright`]: copyright,
  };
  for (const [path, text] of Object.entries(generated)) writeInto(root, path, text);
  for (const [name, text] of Object.entries(texts)) writeInto(root, `${DOC}/licences/${name}`, text);
  settleModes(root);
}
