// Preloaded into a probe's threads. The recording's writer dies over a batch if the file $SABOTAGE says so: "before" or
// "after" it has written the batch, once or "always".
const fs = require("node:fs");
const { workerData } = require("node:worker_threads");

const SECTION_HEADER_START = 0x0a;

function dieIfOrdered(moment) {
  const order = fs.existsSync(process.env.SABOTAGE) ? fs.readFileSync(process.env.SABOTAGE, "utf8") : "";
  if (!order.includes(moment)) return;
  if (!order.includes("always")) fs.unlinkSync(process.env.SABOTAGE);
  throw new Error("sabotaged");
}

if (workerData?.job === "write") {
  const [{ writeSync }, { imul }] = [fs, Math];
  let hasWritten = false;
  fs.writeSync = (fd, octets, ...rest) => {
    hasWritten = octets[0] !== SECTION_HEADER_START;
    if (hasWritten) dieIfOrdered("before");
    return writeSync(fd, octets, ...rest);
  };
  // The index hashes the addresses of a batch next.
  Math.imul = (a, b) => {
    if (hasWritten) dieIfOrdered("after");
    hasWritten = false;
    return imul(a, b);
  };
}
