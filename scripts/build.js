// Builds dist/: a bundle each for the command, the library, the workers, the pcap reader and each analyser; the addon.
//
// Bundling is for speed. A thread loads one file instead of a hundred, and as CommonJS without starting Node's ES
// module loader. Enum members (all our layouts) become literals, where V8 would load an imported constant at each use.
import { execFileSync } from "node:child_process";
import { copyFileSync, rmSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";
import { buildAddon } from "./build-addon.js";
import { buildAnalysers } from "./build-analysers.js";
import { buildPage } from "./build-page.js";

process.chdir(fileURLToPath(new URL("..", import.meta.url)));
rmSync("dist", { recursive: true, force: true });

const options = {
  outdir: "dist",
  bundle: true,
  packages: "external",
  platform: "node",
  format: "cjs",
  outExtension: { ".js": ".cjs" },
  define: { "import.meta.url": "__filename" },
  target: "node20",
  // So that what is loaded on demand is a plain require too.
  supported: { "dynamic-import": false },
  sourcemap: "linked",
  logLevel: "warning",
};
await build({
  ...options,
  entryPoints: {
    "rmon-probe": "src/cli/launch.ts",
    "capture-worker": "src/engine/worker/capture-worker.ts",
    "aggregator-worker": "src/engine/worker/aggregator-worker.ts",
    "recording-worker": "src/features/recording/worker/recording-worker.ts",
    "pcap-reader": "src/capture/live/pcap/reader-process.ts",
    "archive-child": "src/features/archive/child/main.ts",
    library: "src/library/index.ts",
  },
});
// Each is a function, which launch.ts calls.
await build({
  ...options,
  entryPoints: { cli: "src/cli/main.ts", extract: "src/cli/extract-main.ts" },
  // Every command needs it, so it is part of the saved bytecode.
  alias: { commander: "./node_modules/commander/index.js" },
  banner: { js: "(function (require, __filename, earlyWorkers) {" },
  minifyWhitespace: true,
  footer: { js: "})" },
});
copyFileSync("src/library/api.ts", "dist/library.d.cts");
await buildAnalysers(options);
await buildPage();
buildAddon();
execFileSync(process.execPath, ["scripts/save-bytecode.js"], { stdio: ["ignore", "ignore", "inherit"] });
