// Lets `npm start` and `npm test` work in a fresh clone: installs and builds whatever is missing or stale.
import { spawnSync } from "node:child_process";
import { lstatSync, readdirSync, statSync } from "node:fs";
import { join } from "node:path";

const changedAt = (path) => statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0;
const filesIn = (folder) => readdirSync(folder, { recursive: true }).map((name) => join(folder, name));

function npm(...command) {
  // Standard output stays the probe's own.
  const { status } = spawnSync("npm", command, { stdio: ["ignore", 2, 2], shell: process.platform === "win32" });
  if (status !== 0) process.exit(status ?? 1);
}

// Through a link, npm ci would empty the folder of another checkout.
const isLinked = lstatSync("node_modules", { throwIfNoEntry: false })?.isSymbolicLink();
if (!isLinked && changedAt("node_modules/.package-lock.json") < changedAt("package-lock.json"))
  npm("ci", "--include=dev");

const builtAt = changedAt("dist/rmon-probe.cjs");
if (["src", "native", "scripts"].flatMap(filesIn).some((path) => changedAt(path) > builtAt)) npm("run", "build");
