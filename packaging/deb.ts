// Makes a Debian package of a staged tree.
import { createHash } from "node:crypto";
import { chmodSync, lstatSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { installedPath } from "../src/installation.ts";
import { runTool } from "./tool.ts";
import { CONFIG, DOC, HOME, pathsIn, type Release, writeInto } from "./tree.ts";

/** For the maintainer scripts, and for --filter, which loads libpcap when it runs. */
const OTHER_DEPENDS = ["adduser", "libpcap0.8"];

const DESCRIPTION = `RMON probe for a mirror port or a capture file
 Counts what is on a mirror (SPAN) port: statistics, hosts, conversations,
 protocols, flows and response times. It serves them to any SNMP manager, on a
 web page, and to Prometheus, IPFIX and sFlow collectors.
 .
 The package has its own Node.js ${process.versions.node}.`;

export interface DebOptions extends Release {
  readonly revision: string;
  readonly maintainer: string;
  readonly isQuick: boolean;
}

const debianFile = (name: string): string => readFileSync(installedPath(`packaging/debian/${name}`), "utf8");

function dependsOf(root: string, files: readonly string[]): string[] {
  const binaries = files
    .filter((path) => path === `${HOME}/node` || /\.(node|so)$/.test(path))
    .map((path) => join(root, path));
  // dpkg-shlibdeps wants to stand in a source package.
  writeInto(dirname(root), "debian/control", "Source: rmon-probe\n\nPackage: rmon-probe\nArchitecture: any\n");
  const search = binaries.map((path) => `-l${dirname(path)}`);
  const found = runTool(["dpkg-shlibdeps", "-O", "--ignore-missing-info", ...search, ...binaries], dirname(root));
  const libraries = found.replace("shlibs:Depends=", "").split(", ");
  return [...libraries, ...OTHER_DEPENDS.filter((name) => !libraries.some((each) => each.split(" ")[0] === name))];
}

function changelog({ version, revision, maintainer, date }: DebOptions): string {
  const signature = `${maintainer}  ${date.toUTCString().replace("GMT", "+0000")}`;
  return `rmon-probe (${version}-${revision}) unstable; urgency=medium\n\n  * Built from rmon-probe ${version}, with Node.js ${process.versions.node}.\n\n -- ${signature}\n`;
}

/** Adds Debian's own files to the tree. Returns the path of the package. */
export function buildDeb(root: string, out: string, options: DebOptions): string {
  writeInto(root, `${DOC}/changelog.Debian.gz`, changelog(options));
  writeInto(root, "usr/share/lintian/overrides/rmon-probe", debianFile("lintian-overrides"));
  const files = pathsIn(root).filter((path) => lstatSync(join(root, path)).isFile());
  const md5 = (path: string): string =>
    createHash("md5")
      .update(readFileSync(join(root, path)))
      .digest("hex");
  const fields = {
    Package: "rmon-probe",
    Version: `${options.version}-${options.revision}`,
    Architecture: runTool(["dpkg", "--print-architecture"]),
    Maintainer: options.maintainer,
    "Installed-Size": files.reduce((kib, path) => kib + Math.ceil(lstatSync(join(root, path)).size / 1024), 0),
    Depends: dependsOf(root, files).toSorted().join(", "),
    Suggests: "snmp",
    Section: "net",
    Priority: "optional",
    Description: DESCRIPTION,
  };
  const lists = {
    control: Object.entries(fields).map(([name, value]) => `${name}: ${value}`),
    conffiles: [`/${CONFIG}`],
    md5sums: files.filter((path) => path !== CONFIG).map((path) => `${md5(path)}  ${path}`),
  };
  for (const [name, lines] of Object.entries(lists)) writeInto(root, `DEBIAN/${name}`, `${lines.join("\n")}\n`);
  for (const name of ["postinst", "prerm", "postrm"]) {
    writeInto(root, `DEBIAN/${name}`, debianFile(name));
    chmodSync(join(root, "DEBIAN", name), 0o755);
  }
  const path = join(out, `rmon-probe_${fields.Version}_${fields.Architecture}.deb`);
  const compression = options.isQuick ? ["-Zgzip", "-z1"] : ["-Zxz", "-z2"];
  runTool(["dpkg-deb", "--root-owner-group", ...compression, "--build", root, path]);
  return path;
}
