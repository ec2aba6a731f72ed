// npm run deb: builds the Debian package, and a tarball of the same tree. docs/deploy.md has the options.
import { existsSync, mkdirSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { Command } from "commander";
import { Failure, reasonOf } from "../src/failure.ts";
import { installedVersion } from "../src/installation.ts";
import { buildDeb } from "./deb.ts";
import { runTool } from "./tool.ts";
import { HOME, stageTree } from "./tree.ts";

const COMPILED_HERE = ["dist/addon.node", "node_modules/pcap/build/Release/pcap_binding.node"];

interface Flags {
  readonly out: string;
  readonly revision: string;
  readonly maintainer: string;
  readonly quick?: boolean;
}

function build({ out, revision, maintainer, quick = false }: Flags, work: string): string[] {
  if (!/^[\da-z+.~]+$/i.test(revision)) throw new Failure("give --revision as letters, digits, +, . and ~, such as 2");
  if (!/^[^<>\n]+ <\S+@\S+>$/.test(maintainer)) throw new Failure('give --maintainer as "NAME <ADDRESS>"');
  // npm runs a script in the project's root, and the path is meant from where npm was called.
  const folder = resolve(process.env.INIT_CWD ?? ".", out);
  try {
    mkdirSync(folder, { recursive: true });
  } catch (error) {
    throw new Failure(`cannot make ${folder}: ${reasonOf(error)}`);
  }
  const release = { version: installedVersion(), date: new Date() };
  const name = `rmon-probe-${release.version}-linux-${process.arch}`;
  const root = join(work, name);
  stageTree(root, release);
  const compiled = COMPILED_HERE.map((path) => join(root, HOME, path)).filter(existsSync);
  runTool(["strip", "--strip-unneeded", ...compiled]);

  const tarball = join(folder, `${name}.tar.gz`);
  const owner = ["--owner=0", "--group=0", "--numeric-owner"];
  runTool(["tar", "-c", "-f", tarball, "-I", `gzip -n -${quick ? 1 : 6}`, "--sort=name", ...owner, "-C", work, name]);
  return [buildDeb(root, folder, { ...release, revision, maintainer, isQuick: quick }), tarball];
}

const flags = new Command("npm run deb --")
  .option("--out <dir>", "where to write the package and the tarball", ".")
  .option("--revision <n>", "the Debian revision, which follows the version", "1")
  .option("--maintainer <who>", "as NAME <ADDRESS>", "rmon-probe maintainers <maintainers@rmon-probe.example>")
  .option("--quick", "compress less")
  .parse()
  .opts<Flags>();

process.umask(0o022);
const work = mkdtempSync(join(tmpdir(), "rmon-probe-deb-"));
try {
  for (const path of build(flags, work)) console.log(path);
} catch (error) {
  if (!(error instanceof Failure)) throw error;
  console.error(error.message);
  process.exitCode = 1;
} finally {
  rmSync(work, { recursive: true });
}
