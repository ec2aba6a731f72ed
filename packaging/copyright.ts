// The licences of all that the package holds.
import { existsSync, readFileSync, realpathSync } from "node:fs";
import { dirname, join } from "node:path";
import { Failure } from "../src/failure.ts";
import { installedPath } from "../src/installation.ts";
import type { Dependency } from "./dependencies.ts";

/** From the prefix of Node.js: as nodejs.org has it, then as NodeSource does. */
const NODE_LICENCES = ["LICENSE", "share/doc/nodejs/LICENSE", "share/doc/nodejs/copyright", "share/doc/node/LICENSE"];

export interface Licences {
  /** The project's licence, and a list of what is bundled. */
  readonly copyright: string;
  /** Their texts, by file name. */
  readonly texts: Readonly<Record<string, string>>;
}

function nodeLicence(): string {
  const prefix = dirname(dirname(realpathSync(process.execPath)));
  const path = NODE_LICENCES.map((name) => join(prefix, name)).find(existsSync);
  if (!path) throw new Failure(`the licence of Node.js is not in ${prefix} (build with a Node.js from nodejs.org)`);
  return readFileSync(path, "utf8");
}

export function licencesOf(dependencies: readonly Dependency[]): Licences {
  const rows = dependencies.map(({ name, version, licence }) => `  ${`${name} ${version}`.padEnd(52)}${licence}`);
  const copyright = `rmon-probe

${readFileSync(installedPath("LICENSE"), "utf8")}
The package bundles the following. Their copyright notices and licences are in
the folder licences/ beside this file.

licences/node.txt: Node.js ${process.version} (MIT), and the libraries inside it.

licences/page.txt: preact and uplot (MIT) in the web page, and the vendor names
of oui-data.

licences/npm.txt: these npm packages. DuckDB's library also holds code of third
parties, whose notices are in the folder third_party of DuckDB's source. Debian
has the Apache licence in /usr/share/common-licenses/Apache-2.0.

${rows.join("\n")}
`;
  const notices = dependencies.map(({ name, version, notice }) => `${name} ${version}\n\n${notice.trim()}\n`);
  return {
    copyright,
    texts: {
      "node.txt": nodeLicence(),
      "page.txt": readFileSync(installedPath("dist/page/licences.txt"), "utf8"),
      "npm.txt": notices.join(`\n${"-".repeat(80)}\n`),
    },
  };
}
