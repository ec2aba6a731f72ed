// Builds dist/: one bundle for the command and one for each kind of worker, and the addon.
//
// Bundling is for speed. A thread loads one file instead of a hundred, and enum members (all our layouts) become
// literals, where V8 would load an imported constant from memory at each use.
import { rmSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";
import { buildAddon } from "./build-addon.js";

process.chdir(fileURLToPath(new URL("..", import.meta.url)));
rmSync("dist", { recursive: true, force: true });

await build({
  entryPoints: {
    "rmon-probe": "src/cli/main.ts",
    "capture-worker": "src/probe/capture-worker.ts",
    "aggregator-worker": "src/probe/aggregator-worker.ts",
  },
  outdir: "dist",
  bundle: true,
  packages: "external",
  platform: "node",
  format: "esm",
  target: "node20",
  sourcemap: "linked",
  logLevel: "warning",
});
buildAddon();
