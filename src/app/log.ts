import { writeSync } from "node:fs";
import { createRequire } from "node:module";
import type { Logger, pino } from "pino";
import { isLogged, type LOG_FORMATS, type Log, type LogLevel, printable } from "../log.ts";
import { Backlog } from "./backlog.ts";

const MAX_WAITING_OCTETS = 256 * 1024;

let standardError: Backlog | undefined;
/** Warns of dropped lines. Once a log exists this goes through it, so that the warning has the log's format. */
let warn = (message: string): void => writeError(`rmon-probe: ${message}\n`);

/** A closed or full standard error is no reason to stop counting or answering. */
export function writeError(text: string): void {
  standardError ??= new Backlog(
    // Asking Node for the stream makes a pipe or a socket non-blocking.
    (octets) => writeSync(process.stderr.fd, octets),
    MAX_WAITING_OCTETS,
    (count) =>
      warn(`${count} lines were left out, because standard error was not read (read it, or raise --log-level)`),
  );
  standardError.add(text);
}

function textLog(threshold: LogLevel): Log {
  return (level, message) => {
    if (isLogged(level, threshold))
      writeError(`${new Date().toISOString()} ${level.padEnd(5)} ${printable(message)}\n`);
  };
}

/** pino is loaded at the first message: most runs over a file have none, and are short. */
function jsonLog(threshold: LogLevel): Log {
  let logger: Logger | undefined;
  const open = (): Logger => {
    const create: typeof pino = createRequire(import.meta.url)("pino");
    return create(
      { level: threshold, timestamp: create.stdTimeFunctions.isoTime, formatters: { level: (level) => ({ level }) } },
      { write: writeError },
    );
  };
  return (level, message) => {
    logger ??= open();
    logger[level](message);
  };
}

/** Logs to standard error. */
export function createLog(threshold: LogLevel, format: (typeof LOG_FORMATS)[number]): Log {
  const log = format === "json" ? jsonLog(threshold) : textLog(threshold);
  warn = (message) => log("warn", message);
  return log;
}
