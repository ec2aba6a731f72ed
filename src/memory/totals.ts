// Layout, in 64-bit cells:  | version | bank 0: one cell per counter | bank 1 |
// A double-buffered seqlock. The version's lowest bit names the current bank. The writer fills the other bank, then
// increments the version.

import { publishCell } from "./ordering.ts";

export function sumOfTotals(parts: readonly BigUint64Array[]): BigUint64Array {
  return parts.reduce((sum, part) => sum.map((count, i) => count + part[i]));
}

/** The earliest of several readings of the same totals. */
export function leastOfTotals(readings: readonly BigUint64Array[]): BigUint64Array {
  return readings.reduce((least, each) => (each.some((count, i) => count < least[i]) ? each : least));
}

/** A set of 64-bit counters with one writer. Readers get a consistent snapshot, and never block the writer. */
export class Totals {
  private readonly cells: BigUint64Array;
  private readonly count: number;

  static allocate(count: number): SharedArrayBuffer {
    return new SharedArrayBuffer((1 + 2 * count) * BigUint64Array.BYTES_PER_ELEMENT);
  }

  constructor(readonly buffer: SharedArrayBuffer) {
    this.cells = new BigUint64Array(buffer);
    this.count = (this.cells.length - 1) / 2;
  }

  /** Adds `amounts[from + i]` to counter i. */
  add(amounts: Float64Array, from: number): void {
    const version = this.cells[0];
    const current = this.bank(version);
    const next = this.bank(version + 1n);
    // A plain store could be reordered before the last change of version, and reach a reader that is still copying this
    // bank.
    for (let i = 0; i < this.count; i++) {
      publishCell(this.cells, next + i, this.cells[current + i] + BigInt(amounts[from + i]));
    }
    Atomics.add(this.cells, 0, 1n);
  }

  read(): BigUint64Array {
    const copy = new BigUint64Array(this.count);
    for (;;) {
      const version = Atomics.load(this.cells, 0);
      const bank = this.bank(version);
      for (let i = 0; i < this.count; i++) copy[i] = Atomics.load(this.cells, bank + i);
      if (Atomics.load(this.cells, 0) === version) return copy;
    }
  }

  private bank(version: bigint): number {
    return 1 + Number(version & 1n) * this.count;
  }
}
