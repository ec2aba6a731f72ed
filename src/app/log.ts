import { writeSync } from "node:fs";
import { createRequire } from "node:module";
import type { Logger, pino } from "pino";
import { Backlog } from "./backlog.ts";

export const LOG_LEVELS = ["error", "warn", "info"] as const;
export const LOG_FORMATS = ["text", "json"] as const;
export type LogLevel = (typeof LOG_LEVELS)[number];

export type Log = (level: LogLevel, message: string) => void;

/** Spells out control and formatting characters, so that a name can neither forge a line nor steer a terminal. */
export function printable(text: string): string {
  return text.replace(/[\p{Cc}\p{Cf}\p{Zl}\p{Zp}]/gu, (character) => `\\u{${character.codePointAt(0)?.toString(16)}}`);
}

const MAX_WAITING_OCTETS = 256 * 1024;

let standardError: Backlog | undefined;
/** The log's own way to say it, once there is one, so that its format holds. */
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

function asText(record: string): string {
  const { time, level, msg } = JSON.parse(record);
  return `${time} ${String(level).padEnd(5)} ${printable(msg)}\n`;
}

/** Logs to standard error. pino is loaded at the first message: most runs over a file have none, and are short. */
export function createLog(threshold: LogLevel, format: (typeof LOG_FORMATS)[number]): Log {
  let logger: Logger | undefined;
  const open = (): Logger => {
    const create: typeof pino = createRequire(import.meta.url)("pino");
    return create(
      { level: threshold, timestamp: create.stdTimeFunctions.isoTime, formatters: { level: (level) => ({ level }) } },
      { write: (record) => writeError(format === "json" ? record : asText(record)) },
    );
  };
  return (level, message) => {
    logger ??= open();
    warn = logger.warn.bind(logger);
    logger[level](message);
  };
}
