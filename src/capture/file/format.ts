import type { Frame } from "../frame.ts";
import type { FrameRun } from "../frame-run.ts";
import type { Window } from "./window.ts";

/** The largest snap length that tcpdump takes. */
export const USUAL_MAX_LENGTH = 262_144;
/** Twice the largest frame that Linux builds (BIG TCP). */
const MAX_CAPTURED = 1 << 20;
/** A length that nothing was captured of costs no memory, so only one that is plainly garbage is refused. */
const MAX_LENGTH = 1 << 30;

/** How a file ends that has another joined to it. */
export type Ending = "whole" | "cutOff";

/** Parses one file format out of a window. */
export interface FormatReader {
  /** Fills `frame` and returns true, or returns false if the window has no further whole frame. */
  next(frame: Frame): boolean;
  /** Takes as many of the frames that `next` would give as the run admits, which may be none. */
  nextRun?(run: FrameRun): void;
  /** Counts the sections of a file, and the files that were joined to make it. */
  readonly section: number;
  /** Where that section starts in the file. */
  readonly sectionStart: number;
  /** Why `next` has stopped at the header of a joined file, which needs a reader of its own, if it has. */
  readonly ending: Ending | undefined;
  /** A reader in the same state, for a copy of the window. It reports no loss. */
  fork(input: Window): FormatReader;
  /** Call at the end of the file. Throws for a damaged record whose verdict was waiting for more octets. */
  checkEnd?(): void;
}

/** In one section. A frame's interfaceId is its section times this, plus its interface's number there. */
export const MAX_INTERFACES = 65_536;

export function sectionOf(interfaceId: number): number {
  return Math.floor(interfaceId / MAX_INTERFACES);
}

/** Called for frames that the file says were lost while it was captured. */
export type LossListener = (frames: number) => void;

/** Something is wrong with a file's contents. The message is printed after "cannot read FILE: ". */
export class FormatError extends Error {}

/** A file is sound, but has no frame of a link type that is counted. */
export class UncountedLinkType extends FormatError {}

export const CONVERT = "convert it with: editcap -F pcapng FILE converted.pcapng";

export function unknownFormat(): FormatError {
  return new FormatError(`it is not a pcap, pcapng or ERF capture (if Wireshark opens it, ${CONVERT})`);
}

export function damaged(input: Window, what: string): FormatError {
  return new FormatError(
    `it is damaged: the record at octet ${input.position} ${what} (pcapfix may repair it; editcap keeps what is whole)`,
  );
}

export function areAbsurd(captured: number, length: number): boolean {
  return captured > MAX_CAPTURED || length > MAX_LENGTH;
}

export function checkLengths(input: Window, captured: number, length: number): void {
  if (areAbsurd(captured, length)) {
    throw damaged(input, `has the absurd length ${captured > MAX_CAPTURED ? captured : length}`);
  }
}
