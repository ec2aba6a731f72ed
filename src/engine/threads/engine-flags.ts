// V8's flags apply to the whole process, so a probe that is embedded in another program leaves them alone.
import { setFlagsFromString } from "node:v8";

/**
 * Lets V8 inline the whole per-frame path into one loop. The default budget, 920, runs out half-way. A larger budget
 * than this costs more in compile time than it gains, and so does any larger one if there are only frame analysers.
 */
const INLINING_BUDGET = { records: 3000, cells: 1500 };

let ownsProcess = false;

export function claimProcess(): void {
  ownsProcess = true;
}

/** Call it once the threads have booted: changing a flag invalidates the code cache that they start from. */
export function tuneEngine(input: "records" | "frames" | "cells"): void {
  if (!ownsProcess) return;
  // A young generation that grows takes 30 MB, and makes nothing faster.
  setFlagsFromString("--semi-space-growth-factor=1");
  if (input === "frames") return;
  setFlagsFromString(`--max-inlined-bytecode-size-cumulative=${INLINING_BUDGET[input]}`);
  // Delays the optimisation of code that runs only once a batch. Later versions of Node lack this flag.
  if (process.versions.node.startsWith("20.")) setFlagsFromString("--interrupt-budget=250000");
}
