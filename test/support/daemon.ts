import { spawn } from "node:child_process";
import { once } from "node:events";
import { onTestFinished } from "vitest";

/** Runs a program in the foreground, at most until the test ends. `log` gathers all that it prints. */
export function startDaemon([program, ...options], signal = "SIGTERM") {
  const child = spawn(program, options, { stdio: ["ignore", "pipe", "pipe"] });
  const closed = once(child, "close");
  const daemon = {
    log: "",
    async stop() {
      child.kill(signal);
      await closed;
    },
  };
  for (const stream of [child.stdout, child.stderr]) {
    stream.on("data", (chunk) => {
      daemon.log += chunk;
    });
  }
  onTestFinished(() => daemon.stop());
  return daemon;
}
