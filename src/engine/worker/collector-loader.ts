import { readFileSync } from "node:fs";
import { compileFunction } from "node:vm";
import type { CollectorSpec, createCollector } from "../../features/analysers.ts";
import { installedPath } from "../../installation.ts";
import type { Collector } from "../collector.ts";

const filename = installedPath("dist/collectors.cjs");
const source = readFileSync(filename, "utf8");

/**
 * Makes a collector from a copy of the collectors' code that is all its own. V8 compiles a closure with what it
 * captured as constants only while no second closure shares its code; see `tableWriter`.
 */
export function loadCollector(spec: CollectorSpec, records: Int32Array): Collector {
  const module: { exports?: { createCollector: typeof createCollector } } = {};
  compileFunction(source, ["module"], { filename })(module);
  if (!module.exports) throw new Error(`${filename} exports nothing`);
  return module.exports.createCollector(spec, records);
}
