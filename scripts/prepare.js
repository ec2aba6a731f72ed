// npm runs this in a clone: after `npm install`, before `npm pack`, and for a git URL.
import { spawnSync } from "node:child_process";
import { createRequire } from "node:module";

const { npm_config_global, npm_config_location, npm_config_install_links, _PACOTE_NO_PREPARE_ } = process.env;
const isGlobal = npm_config_global === "true" || npm_config_location === "global";
/** npm sets that variable for the installation that it runs inside its clone of a git URL. */
const isForGitUrl = _PACOTE_NO_PREPARE_ !== undefined;

function hasBuildTools() {
  try {
    createRequire(import.meta.url).resolve("esbuild");
    return true;
  } catch {
    return false;
  }
}

function fail(message) {
  console.error(message);
  process.exit(1);
}

// That inner installation inherits --global. Without --install-links it replaces the package's folder, with the
// dependencies that are being unpacked there, by a link to the clone, which npm then removes.
if (isGlobal && isForGitUrl && npm_config_install_links !== "true") {
  fail(
    "npm would leave a broken link. To install rmon-probe from git, run:\n\n  npm install -g --install-links GIT_URL",
  );
}

if (!hasBuildTools()) {
  if (!isGlobal) fail("rmon-probe cannot be built without its dev dependencies. Run: npm ci --include=dev");
  // A global installation fetches no dev dependencies. Without scripts, npm does not run this one again.
  const options = ["--global=false", "--location=project", "--include=dev", "--ignore-scripts", "--no-audit"];
  const { status } = spawnSync("npm", ["ci", ...options], {
    stdio: ["ignore", 2, 2],
    shell: process.platform === "win32",
  });
  if (status !== 0) fail("rmon-probe cannot be built, since npm ci failed.");
}
// In a process of its own: this one would remember that the build tools were not there.
process.exit(spawnSync(process.execPath, ["scripts/build.js"], { stdio: "inherit" }).status ?? 1);
