import { readdirSync, readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { basename, join } from "node:path";
import { compileFunction } from "node:vm";
import { installedPath } from "../../installation.ts";
import type { FeatureCode } from "../analyser.ts";

const FOLDER = installedPath("dist/analysers");

/** The source of each bundle, by name. All are read at once, since an upgrade may replace them under a running probe. */
function readBundles(): Map<string, string> {
  return new Map(readdirSync(FOLDER).map((file) => [basename(file, ".cjs"), readFileSync(join(FOLDER, file), "utf8")]));
}

/**
 * The features' code, as the build has bundled it. Each analyser is compiled anew, and so has a copy of its code that
 * is all its own: V8 treats what a closure captured as constants only while no second closure shares its code. See
 * `tableWriter`.
 */
export function bundledCode(): FeatureCode {
  const bundles = readBundles();
  const load = <Export>(name: string): Export => {
    const filename = join(FOLDER, `${name}.cjs`);
    const module: { exports?: { default: Export } } = {};
    compileFunction(bundles.get(name) ?? "", ["module", "require"], { filename })(module, createRequire(filename));
    if (!module.exports) throw new Error(`there is no analyser ${name} (is it in the workers' list of features?)`);
    return module.exports.default;
  };
  return { analyser: load, demo: () => load("demo") };
}
