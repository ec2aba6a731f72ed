// Preloaded into a probe's threads. One of each kind does what the file $SABOTAGE/KIND says: "die" or "hang", in the
// middle of its frames or when "idle", once or "always".
const { readFileSync, unlinkSync } = require("node:fs");
const { isMainThread } = require("node:worker_threads");

function obey(isIdle) {
  const path = `${process.env.SABOTAGE}/${/(\w+)-worker/.exec(process.argv[1])[1]}`;
  let order;
  try {
    order = readFileSync(path, "utf8");
    if (order.includes("idle") !== isIdle) return;
    if (!order.includes("always")) unlinkSync(path);
  } catch {
    return;
  }
  if (order.includes("die")) throw new Error("sabotaged");
  for (;;);
}

function interrupt(owner, name) {
  const original = owner[name];
  let calls = 0;
  owner[name] = function (a, b) {
    if (++calls % 2003 === 0) obey(false);
    return original.call(this, a, b);
  };
}

if (!isMainThread) {
  // Hashing a key, and reading a frame.
  interrupt(Math, "imul");
  interrupt(DataView.prototype, "getUint16");
  setInterval(() => obey(true), 20).unref();
}
