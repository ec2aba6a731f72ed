import { readFileSync, writeFileSync } from "node:fs";
import { setFlagsFromString } from "node:v8";
import { Script } from "node:vm";

/** Compiles every function of a script, for src/cli/launch.ts. The bytecode holds V8's flags, so they are put back. */
export function saveBytecode(filename) {
  setFlagsFromString("--no-lazy");
  const script = new Script(readFileSync(filename, "utf8"), { filename });
  setFlagsFromString("--lazy");
  writeFileSync(`${filename}.bytecode`, script.createCachedData());
}
