import type { Frame } from "../frame.ts";
import type { Window } from "./window.ts";

/** Twice the largest frame that Linux builds (BIG TCP). */
const MAX_CAPTURED = 1 << 20;
/** A length that nothing was captured of costs no memory, so only one that is plainly garbage is refused. */
const MAX_LENGTH = 1 << 30;

/** Parses one file format out of a window. */
export interface FormatReader {
  /** Fills `frame` and returns true, or returns false if the window has no further whole frame. */
  next(frame: Frame): boolean;
}

/** Is told of frames that the file says were lost while it was captured. */
export type LossListener = (frames: number) => void;

/** Something is wrong with a file's contents. The message follows "cannot read FILE: ". */
export class FormatError extends Error {}

export const CONVERT = "convert it with: editcap -F pcapng FILE converted.pcapng";

export function unknownFormat(): FormatError {
  return new FormatError(`it is not a pcap, pcapng or ERF capture (if Wireshark opens it, ${CONVERT})`);
}

export function damaged(input: Window, what: string): FormatError {
  return new FormatError(
    `it is damaged: the record at octet ${input.position} ${what} (pcapfix may repair it; editcap keeps what is whole)`,
  );
}

export function checkLengths(input: Window, captured: number, length: number): void {
  if (captured > MAX_CAPTURED || length > MAX_LENGTH) {
    throw damaged(input, `has the absurd length ${captured > MAX_CAPTURED ? captured : length}`);
  }
}
