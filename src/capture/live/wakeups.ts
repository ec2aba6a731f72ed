import { closeSync, readSync, writeSync } from "node:fs";
import { errorCode } from "../../failure.ts";
import { addon } from "../addon.ts";

/** What ends a live source's sleep, beside frames. The main thread owns these descriptors. */
export interface Wakeups {
  /** Written to when the worker has a message to read. */
  readonly waker: number;
  readonly linkWatch: number;
}

export function openWakeups(): Wakeups {
  return { waker: addon().openWaker(), linkWatch: addon().openLinkWatch() };
}

export function closeWakeups({ waker, linkWatch }: Wakeups): void {
  closeSync(waker);
  closeSync(linkWatch);
}

export function wake({ waker }: Wakeups): void {
  writeSync(waker, new BigUint64Array([1n]));
}

/** Takes one wake-up from either descriptor. That there was one is all that matters. */
export function acknowledge(fd: number): void {
  try {
    readSync(fd, new Uint8Array(8));
  } catch (error) {
    if (errorCode(error) !== "EAGAIN" && errorCode(error) !== "ENOBUFS") throw error;
  }
}
