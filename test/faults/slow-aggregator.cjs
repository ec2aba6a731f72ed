// Preloaded into a probe's threads. While the file $SLOW exists, an aggregator takes a long rest every few thousand frames.
const { existsSync } = require("node:fs");

const { imul } = Math;
const never = new Int32Array(new SharedArrayBuffer(4));
let calls = 0;

// Hashing a key. A worker does not know its script yet when this file is loaded.
Math.imul = (a, b) => {
  const isDue = ++calls % 20_011 === 0 && /aggregator-worker/.test(process.argv[1]);
  if (isDue && existsSync(process.env.SLOW)) Atomics.wait(never, 0, 0, 80);
  return imul(a, b);
};
