// Random values that nobody on the network can guess, for hash seeds and IDs.
import { closeSync, openSync, readSync } from "node:fs";

/** It asks the kernel where it can: each thread would take over 10 ms to load Node's crypto. */
export function unpredictableOctets(count: number): Uint8Array {
  const octets = new Uint8Array(count);
  try {
    const fd = openSync("/dev/urandom", "r");
    const filled = readSync(fd, octets);
    closeSync(fd);
    if (filled === count) return octets;
  } catch {
    // Windows has no such file, nor does an empty chroot.
  }
  return crypto.getRandomValues(octets);
}

export function unpredictableWords(count: number): Int32Array {
  return new Int32Array(unpredictableOctets(count * Int32Array.BYTES_PER_ELEMENT).buffer);
}
