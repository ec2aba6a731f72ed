import { closeSync, constants, fstatSync, openSync, readSync, type Stats, statSync } from "node:fs";
import { Socket } from "node:net";
import { isatty } from "node:tty";
import { errorCode, Failure, reasonOf, UsageFailure } from "../../failure.ts";

export const STANDARD_INPUT = "-";

/** The octets of a file or a pipe, in order. */
export interface ByteSource {
  /** Puts some at the start of `into` and says how many; 0 at the end. */
  read(into: Uint8Array): number | Promise<number>;
  close(): void;
}

export function displayName(path: string): string {
  return path === STANDARD_INPUT ? "standard input" : path;
}

const FIXES: Readonly<Record<string, string>> = {
  ENOENT: " (check the path)",
  EACCES: " (run as a user who may read it)",
};

/** Why a file cannot be read, with its name in any command that the reason suggests. */
export function troubleWith(path: string, error: unknown): string {
  const reason = reasonOf(error).replace("FILE", () => (path === STANDARD_INPUT ? "FILE" : path));
  return `${reason}${FIXES[errorCode(error) ?? ""] ?? ""}`;
}

export function cannotRead(path: string, error: unknown): Failure {
  return new Failure(`cannot read ${displayName(path)}: ${troubleWith(path, error)}`);
}

/** Says what a path is: a regular file can be read twice and has a size, and a pipe cannot and has none. */
export function inspect(path: string): { readonly isPipe: boolean; readonly size: number } {
  if (path === STANDARD_INPUT && isatty(0)) {
    throw new UsageFailure("standard input is a terminal; pipe a capture in: tcpdump -U -w - | rmon-probe run -r -");
  }
  let stats: Stats;
  try {
    stats = path === STANDARD_INPUT ? fstatSync(0) : statSync(path);
  } catch (error) {
    throw cannotRead(path, error);
  }
  return { isPipe: stats.isFIFO() || stats.isSocket(), size: stats.size };
}

/** Octets of a regular file, from `start` to just before `end`. */
export interface ByteRange {
  readonly start: number;
  readonly end: number;
}

const WHOLE_FILE: ByteRange = { start: 0, end: Number.POSITIVE_INFINITY };

export function openBytes(path: string, isPipe: boolean, range = WHOLE_FILE): ByteSource {
  // Without O_NONBLOCK, opening a named pipe would wait for its writer.
  const fd = path === STANDARD_INPUT ? 0 : openSync(path, constants.O_RDONLY | constants.O_NONBLOCK);
  return isPipe ? pipeBytes(fd) : fileBytes(fd, range);
}

function fileBytes(fd: number, { start, end }: ByteRange): ByteSource {
  let position = start;
  return {
    read(into) {
      const count = readSync(fd, into, 0, Math.min(into.length, end - position), position);
      position += count;
      return count;
    },
    close() {
      if (fd !== 0) closeSync(fd);
    },
  };
}

/** Read through the event loop, so that the worker takes commands, and can stop, while the pipe is silent. */
function pipeBytes(fd: number): ByteSource {
  const socket = new Socket({ fd, readable: true, writable: false });
  const chunks: AsyncIterator<Uint8Array> = socket[Symbol.asyncIterator]();
  return chunkedBytes(
    async () => (await chunks.next()).value,
    () => socket.destroy(),
  );
}

/** A source made of chunks of any size. `nextChunk` gives undefined at the end. */
export function chunkedBytes(nextChunk: () => Promise<Uint8Array | undefined>, close: () => void): ByteSource {
  let rest: Uint8Array | undefined = new Uint8Array(0);
  return {
    async read(into) {
      if (rest?.length === 0) rest = await nextChunk();
      if (!rest) return 0;
      const count = Math.min(rest.length, into.length);
      into.set(rest.subarray(0, count));
      rest = rest.subarray(count);
      return count;
    },
    close,
  };
}
