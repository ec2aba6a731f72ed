// Builds dist/analysers/: a bundle for each export of the workers' list of features, under the name of its kind.
import { createRequire } from "node:module";
import { dirname, resolve } from "node:path";
import { compileFunction } from "node:vm";
import { build } from "esbuild";

const LIST = resolve("src/features/analysers.ts");

/** Makes an entry point of each export, and lets esbuild leave out every file of which that export uses nothing. */
const oneExportEach = {
  name: "one export each",
  setup(plugin) {
    plugin.onResolve({ filter: /^export:/ }, ({ path }) => ({
      path: path.slice("export:".length),
      namespace: "export",
    }));
    plugin.onLoad({ filter: /./, namespace: "export" }, ({ path }) => ({
      contents: `export { ${path} as default } from "./analysers.ts";`,
      resolveDir: dirname(LIST),
    }));
    plugin.onResolve({ filter: /^\./ }, ({ path, resolveDir }) => ({
      path: resolve(resolveDir, path),
      sideEffects: false,
    }));
  },
};

/** `options` are those of the other bundles. */
export async function buildAnalysers(options) {
  // esbuild finds no tsconfig.json for a made-up entry point. In sloppy mode, V8 does not take captured parameters for constants.
  const common = { ...options, banner: { js: '"use strict";' }, sourcemap: false, outdir: "dist/analysers" };
  const { outputFiles } = await build({ ...common, entryPoints: [LIST], write: false });
  const list = {};
  compileFunction(outputFiles[0].text, ["module", "require"])(list, createRequire(import.meta.url));
  const entryPoints = Object.entries(list.exports).map(([key, { name }]) => ({ in: `export:${key}`, out: name }));
  await build({ ...common, entryPoints, plugins: [oneExportEach] });
}
