// Preloaded into the probe's threads. When the file $SABOTAGE/KIND appears, one thread of that kind deletes it and dies
// in the middle of its frames. Unlike test/support/sabotage.cjs, it tells a port's capture worker from a file's.
const { existsSync, unlinkSync } = require("node:fs");
const { isMainThread } = require("node:worker_threads");

const CALLS_PER_LOOK = 2003;
/** The method of LiveSource that counts a block of the kernel's ring. */
const ON_A_PORT = "recordBlock";

function obey() {
  const kind = /(\w+)-worker/.exec(process.argv[1])?.[1];
  const order = `${process.env.SABOTAGE}/${kind}`;
  if (!existsSync(order)) return;
  Error.stackTraceLimit = 50;
  const error = new Error("sabotaged");
  if (kind === "capture" && !error.stack.includes(ON_A_PORT)) return;
  unlinkSync(order);
  throw error;
}

if (!isMainThread) {
  // Every table hashes its keys with it.
  const { imul } = Math;
  let calls = 0;
  Math.imul = (a, b) => {
    if (++calls % CALLS_PER_LOOK === 0) obey();
    return imul(a, b);
  };
}
