// A tarball carries no addon, since one fits only the kind of machine that compiled it. npm runs this at installation,
// and the probe runs it when it misses the addon. It never fails: files and the demo work without.
import { existsSync } from "node:fs";
import { buildAddon } from "./build-addon.js";

try {
  // A fresh clone has no dist/ yet: the build that follows makes it, with the addon.
  if (existsSync(new URL("../dist", import.meta.url))) buildAddon();
} catch (error) {
  console.warn(`${error.message}: live capture and --filter are left out. Files and the demo work.`);
}
