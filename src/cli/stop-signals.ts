// What signals do to a probe that is serving.
import { constants } from "node:os";
import type { Log } from "../log.ts";

export const STOP_SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;
/** `timeout` and npm pass on a signal that the whole process group gets too, so one can arrive twice. */
export const ECHO_MS = 250;

/** What a shell reports for a process that SIGHUP has ended. Unlike that death, systemd takes it for a failure. */
const HANG_UP_STATUS = 128 + constants.signals.SIGHUP;

/** Calls `stop` at the first of STOP_SIGNALS. A later one kills the process. */
export function stopOnSignal(log: Log, stop: () => void): void {
  let isStopping = false;
  const onSignal = (signal: NodeJS.Signals): void => {
    if (isStopping) return;
    isStopping = true;
    setTimeout(() => {
      for (const each of STOP_SIGNALS) process.off(each, onSignal);
    }, ECHO_MS).unref();
    if (signal === "SIGHUP") {
      log("warn", "stopping on SIGHUP; the probe reads its configuration only when it starts");
      process.exitCode = HANG_UP_STATUS;
    }
    stop();
  };
  for (const signal of STOP_SIGNALS) process.on(signal, onSignal);
  // Log rotation scripts send these. SIGUSR2 would kill the process, and leave the interfaces' offloads off.
  for (const signal of ["SIGUSR1", "SIGUSR2"]) process.on(signal, () => log("info", `ignoring ${signal}`));
}
