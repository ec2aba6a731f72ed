// Preloaded into the command. It numbers the asynchronous operations that the main thread begins once signals are
// handled, and sends the process $SIGNAL at number $STEP. Without $STEP it prints how many there were before `ready`.
const { createHook } = require("node:async_hooks");
const fs = require("node:fs");
const { isMainThread } = require("node:worker_threads");

if (isMainThread) {
  const { SIGNAL, STEP } = process.env;
  const { writeSync } = fs;
  let steps = 0;
  const send = () => {
    hook.disable();
    process.kill(process.pid, SIGNAL);
  };
  const hook = createHook({
    init(_, type) {
      // The promises between two real operations are one moment to a signal.
      if (type !== "PROMISE" && process.listenerCount(SIGNAL) > 0 && ++steps === Number(STEP)) send();
    },
  }).enable();
  fs.writeSync = (fd, data, ...rest) => {
    if (fd === 1 && String(data).startsWith("ready")) {
      if (STEP === undefined) writeSync(2, `steps: ${steps}\n`);
      if (!(steps >= Number(STEP))) send();
    }
    return writeSync(fd, data, ...rest);
  };
}
