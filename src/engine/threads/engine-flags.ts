// V8's flags hold for a whole process, so a probe that is part of another program leaves them alone.
import { setFlagsFromString } from "node:v8";

/**
 * Lets V8 compile all that happens to a frame into one loop. Its own budget, 920, ends half-way. More than this
 * costs more in compiling than it gains.
 */
const INLINING_BUDGET = { frames: 3000, cells: 1500 };

let ownsProcess = false;

export function claimProcess(): void {
  ownsProcess = true;
}

/** Call it once the threads have booted: a changed flag voids the code cache that they start from. */
export function tuneEngine(hasEthernet: boolean): void {
  if (!ownsProcess) return;
  setFlagsFromString(`--max-inlined-bytecode-size-cumulative=${INLINING_BUDGET[hasEthernet ? "frames" : "cells"]}`);
  // Code that runs only once a batch is not worth compiling as soon as V8 would. Later versions lack this flag.
  if (process.versions.node.startsWith("20.")) setFlagsFromString("--interrupt-budget=250000");
  // A young generation that grows takes 30 MB, and makes nothing faster.
  setFlagsFromString("--semi-space-growth-factor=1");
}
