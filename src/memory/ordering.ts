// Loads and stores of shared words that other threads must see in program order. x86 keeps that order by itself,
// and there an atomic access, which V8 makes a call and perhaps a fence, would cost ten times as much.
const KEEPS_ORDER = process.arch === "x64";

/** A store that readers see after all earlier stores and before all later ones. */
export function publish(words: Int32Array, at: number, value: number): void {
  if (KEEPS_ORDER) words[at] = value;
  else Atomics.exchange(words, at, value);
}

/** Stores 64 bits without tearing. Readers see them after all earlier stores. */
export function publishCell(cells: BigUint64Array, at: number, value: bigint): void {
  if (KEEPS_ORDER) cells[at] = value;
  else Atomics.store(cells, at, value);
}

/** An acquire load: it happens before all later loads. */
export function loadFirst(words: Int32Array, at: number): number {
  return KEEPS_ORDER ? words[at] : Atomics.load(words, at);
}

/**
 * A load that also happens after all earlier loads. On ARM that takes a read-modify-write, here one that changes
 * nothing.
 */
export function loadLast(words: Int32Array, at: number): number {
  return KEEPS_ORDER ? words[at] : Atomics.or(words, at, 0);
}
