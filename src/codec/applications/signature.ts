// What a signature is, and the parts from which the tables in signatures-*.ts are made.
import { type ApplicationName, idOf } from "./applications.ts";
import type { Message } from "./message.ts";

/** A test gives one of these, or `sureOf(...)`, or a key. A key is from 0 to 65535, and means a weak match. */
export enum Verdict {
  No = -1,
  Sure = -2,
}

export interface Signature {
  readonly name: ApplicationName;
  /**
   * How a payload may start over each transport: up to eight octets, each as two hexadecimal digits or as eight bits,
   * with `?` for any digit or bit. Or `text(...)`.
   */
  readonly tcp?: readonly string[];
  readonly udp?: readonly string[];
  /** Runs if a pattern matches. Without a test, the pattern alone is sure. */
  readonly test?: (message: Message) => number;
  /** Whether the key of a weak match bears out that of an earlier one. By default they must be equal. */
  readonly agrees?: (earlier: number, later: number) => boolean;
  /** A weak match needs a second, even on the application's own port. */
  readonly needsSecond?: boolean;
  /** The protocol may be followed by another that says more about the flow, so the search goes on. */
  readonly isProvisional?: boolean;
}

/** The verdict for another application than the signature's own, where several share a format. */
export function sureOf(name: ApplicationName): number {
  return Verdict.Sure - idOf(name);
}

export function sureIf(isMatch: boolean): number {
  return isMatch ? Verdict.Sure : Verdict.No;
}

/** For a weak match that any other of the same application bears out. */
export function weakIf(isMatch: boolean): number {
  return isMatch ? 0 : Verdict.No;
}

export function text(...starts: string[]): string[] {
  return starts.map((start) => [...start].map((char) => char.charCodeAt(0).toString(16).padStart(2, "0")).join(" "));
}

/** Like `text`, for letters in either case. */
export function anyCase(...starts: string[]): string[] {
  const bitsOf = (char: string): string => {
    const bits = char.charCodeAt(0).toString(2).padStart(8, "0");
    return /[a-z]/i.test(char) ? `01?${bits.slice(3)}` : bits;
  };
  return starts.map((start) => [...start].map(bitsOf).join(" "));
}

/** A key from a 32-bit value. */
export function keyOf(value: number): number {
  return Math.imul(value, 0x9e37_79b1) >>> 16;
}

/** A key for `advances`: 11 bits of a stream's identifier, and the low 5 of a packet's number. */
export function numbered(stream: number, counter: number): number {
  return (keyOf(stream) & ~0x1f) | (counter & 0x1f);
}

/** The same stream, one to four packets on. A copy of a packet does not bear it out. */
export function advances(earlier: number, later: number): boolean {
  return (earlier ^ later) < 0x20 && ((later - earlier - 1) & 0x1f) < 4;
}

/** A key for `answers`. A request and its reply have the same `id`. */
export function turn(isReply: boolean, id = 0): number {
  return (keyOf(id) & ~1) | (isReply ? 1 : 0);
}

/** One is a request, and the other its reply. */
export function answers(earlier: number, later: number): boolean {
  return (earlier ^ later) === 1;
}
